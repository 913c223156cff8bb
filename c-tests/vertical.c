/* Vertical RLE from C, in a workspace that is never initialised. */
#include "check.h"

enum { LEN = 20001 };

static uint8_t input[LEN], stream[RLEKIT_VERTICAL_BOUND(LEN)], back[LEN];

/* Gives the encoder's status; after a success the stream must open with `first_byte`. */
static rlekit_status round_trip(const rlekit_vertical_options *options, uint8_t first_byte)
{
    size_t work_len = rlekit_vertical_work_size(LEN), len, size;
    void *work = malloc(work_len);
    rlekit_status status =
        rlekit_vertical_encode(input, LEN, stream, sizeof stream, &len, options, work, work_len);

    if (status == RLEKIT_OK) {
        CHECK(stream[0] == first_byte);
        CHECK_OK(rlekit_vertical_decoded_size(stream, len, &size));
        CHECK(size == LEN);
        free(work);
        work = malloc(work_len);
        CHECK_OK(rlekit_vertical_decode(stream, len, back, LEN, &size, work, work_len));
        CHECK(size == LEN && memcmp(back, input, LEN) == 0);
    }
    free(work);
    return status;
}

int main(void)
{
    rlekit_vertical_options options = {.size = sizeof options};

    CHECK(rlekit_vertical_bound(LEN) <= sizeof stream);
    CHECK(rlekit_vertical_work_size(RLEKIT_VERTICAL_MAX_LEN + 1) == 0);
    fill_runs(input, LEN, 1);
    CHECK_OK(round_trip(NULL, 0));
    for (options.flags = RLEKIT_VERTICAL_SKIP_BWTS; options.flags <= RLEKIT_VERTICAL_SKIP_RUNS; options.flags *= 2)
        CHECK_OK(round_trip(&options, (uint8_t)(options.flags / 2)));
    CHECK(round_trip(&options, 0) == RLEKIT_ERR_BAD_ARGUMENT);

    options.flags = 0;
    memset(options.count_bits, 8, sizeof options.count_bits);
    CHECK_OK(round_trip(&options, 16));
    options.count_bits[3] = 0;
    CHECK(round_trip(&options, 0) == RLEKIT_ERR_BAD_ARGUMENT);
    return 0;
}
