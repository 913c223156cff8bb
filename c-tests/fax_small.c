/* The small build's fax states are enough there, at any address, and refused elsewhere. */
#include "check.h"

enum { MOST_WIDTH = 70000, HEIGHT = 4 };

static uint8_t page[(MOST_WIDTH + 7) / 8 * HEIGHT], restored[sizeof page], coded[RLEKIT_FAX_BOUND(MOST_WIDTH, HEIGHT)];

/* A change at every pixel fills the lists, and gives nearly the longest rows. */
static void round_trip(size_t width, uint32_t coding)
{
    rlekit_image image = {.size = sizeof image, .width = width, .height = HEIGHT};
    rlekit_fax_options options = {.size = sizeof options, .coding = coding, .flags = RLEKIT_STRICT};
    size_t encoder_len = RLEKIT_SMALL_FAX_ENCODER_SIZE(width), decoder_len = RLEKIT_SMALL_FAX_STATE_SIZE(width);
    size_t row_len = (width + 7) / 8, len = 0, used;
    uint8_t *encoder = malloc(encoder_len + 1), *decoder = malloc(decoder_len + 1);
    uint32_t step;

    CHECK(encoder && decoder && rlekit_fax_state_size(&image) <= decoder_len);
    CHECK_OK(rlekit_fax_encoder_init(encoder + 1, encoder_len, &image, &options));
    for (size_t y = 0; y < HEIGHT; y++, len += used) {
        memset(page + y * row_len, y == 2 ? 0x00 : y == 1 ? 0x55 : 0xAA, row_len);
        page[(y + 1) * row_len - 1] &= (uint8_t)(0xFF << (8 * row_len - width));
        CHECK_OK(rlekit_fax_encoder_push(encoder + 1, encoder_len, page + y * row_len, row_len, coded + len, sizeof coded - len, &used));
    }
    CHECK_OK(rlekit_fax_encoder_finish(encoder + 1, encoder_len, coded + len, sizeof coded - len, &used));
    len += used;
    CHECK_OK(rlekit_fax_decoder_init(decoder + 1, decoder_len, &image, &options));
    for (size_t y = 0, at = 0; y < HEIGHT; y++, at += used)
        CHECK_OK(rlekit_fax_decoder_push(decoder + 1, decoder_len, coded + at, len - at, &used, 1, restored + y * row_len, row_len, &step, NULL));
    CHECK(memcmp(page, restored, row_len * HEIGHT) == 0);
    free(encoder);
    free(decoder);
}

int main(void)
{
    static const size_t widths[] = {1, 9, 1728, 2047, 2048, 4095, 4096, 65535, 65536, MOST_WIDTH};
    static uint8_t state[RLEKIT_SMALL_FAX_STATE_SIZE(1728)];
    rlekit_image image = {.size = sizeof image, .width = 1728};

    CHECK(RLEKIT_SMALL_FAX_ENCODER_SIZE(1728) <= 8000 && sizeof state <= 10000);
    if (rlekit_fax_state_size(&image) > 2 * sizeof state) {
        CHECK(rlekit_fax_decoder_init(state, sizeof state, &image, NULL) == RLEKIT_ERR_WORK_TOO_SMALL);
        CHECK(rlekit_fax_encoder_init(state, sizeof state, &image, NULL) == RLEKIT_ERR_WORK_TOO_SMALL);
        return 0;
    }
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++)
        for (uint32_t coding = RLEKIT_FAX_MH; coding <= RLEKIT_FAX_G4; coding++)
            round_trip(widths[i], coding);
    return 0;
}
