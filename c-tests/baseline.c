/* The textbook codes from C. */
#include "check.h"

static void round_trip(uint32_t method, uint32_t count_bits, size_t expected_len)
{
    const uint8_t text[] = "AAAB";
    uint8_t stream[RLEKIT_BASELINE_BOUND(4)], back[4];
    size_t bound = rlekit_baseline_bound(4, method, count_bits), len;

    CHECK(bound > 0 && bound <= sizeof stream);
    CHECK_OK(rlekit_baseline_encode(text, 4, stream, bound, &len, method, count_bits));
    CHECK(len == expected_len);
    CHECK_OK(rlekit_baseline_decode(stream, expected_len, back, 4, &len, method, count_bits));
    CHECK(len == 4 && memcmp(back, text, 4) == 0);
}

int main(void)
{
    size_t len;

    round_trip(RLEKIT_BASELINE_STANDARD, 0, 4);
    round_trip(RLEKIT_BASELINE_STANDARD_BITS, 0, 17);
    round_trip(RLEKIT_BASELINE_BYTEWISE, 4, 3);
    round_trip(RLEKIT_BASELINE_BINARY, 16, 34);
    round_trip(RLEKIT_BASELINE_TSUKIYAMA, 0, 4);

    CHECK(rlekit_baseline_bound(0, RLEKIT_BASELINE_STANDARD, 0) > 0);
    CHECK(rlekit_baseline_bound(4, RLEKIT_BASELINE_STANDARD, 8) == 0);
    CHECK(rlekit_baseline_bound(4, RLEKIT_BASELINE_BINARY, 256 + 8) == 0);
    CHECK(rlekit_baseline_encode(NULL, 0, NULL, 0, &len, 5, 0) == RLEKIT_ERR_BAD_ARGUMENT);
    return 0;
}
