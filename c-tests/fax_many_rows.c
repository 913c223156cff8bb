/* RLEKIT_FAX_MANY_ROWS gives the bytes and the rows of the other calls. */
#include "check.h"

enum { MOST_WIDTH = 33001, HEIGHT = 90, BAND = 7, PAGE_CAP = (MOST_WIDTH + 7) / 8 * HEIGHT };

static uint8_t page[PAGE_CAP], rows[PAGE_CAP], state[RLEKIT_FAX_STATE_SIZE(MOST_WIDTH)];
static uint8_t whole[RLEKIT_FAX_BOUND(MOST_WIDTH, HEIGHT)], coded[sizeof whole];

/* Blank rows, repeated rows and others. */
static void draw(size_t width)
{
    size_t row_len = (width + 7) / 8;

    for (size_t i = 0; i < row_len * HEIGHT; i++) {
        size_t x = i % row_len, y = i / row_len / 3;
        page[i] = y % 4 == 1 || (x + y) % 5 > 1 ? 0 : (uint8_t)(0x7E >> y % 3);
        if (x == row_len - 1)
            page[i] &= (uint8_t)(0xFF << (8 * row_len - width));
    }
}

static size_t encode_in_bands(const rlekit_image *image, const rlekit_fax_options *options)
{
    size_t row_len = (image->width + 7) / 8, len = 0, written;

    CHECK(rlekit_fax_encoder_init(state, sizeof state, image, options) == RLEKIT_OK);
    for (size_t y = 0, count; y < HEIGHT; y += count) {
        const uint8_t *band = page + y * row_len;

        count = y % 2 == 1 ? 1 : HEIGHT - y < BAND ? HEIGHT - y : BAND;
        /* A call that fails changes nothing. */
        CHECK(rlekit_fax_encoder_push(state, sizeof state, band, count * row_len, coded, 0, &written) == RLEKIT_ERR_DST_TOO_SMALL);
        CHECK(rlekit_fax_encoder_push(state, sizeof state, band, count * row_len, coded + len, sizeof coded - len, &written) == RLEKIT_OK);
        len += written;
    }
    CHECK(rlekit_fax_encoder_finish(state, sizeof state, coded + len, sizeof coded - len, &written) == RLEKIT_OK);
    return len + written;
}

/* Gives the number of calls. */
static size_t decode_in_bands(size_t len, const rlekit_image *image, const rlekit_fax_options *options)
{
    static uint8_t band[BAND * ((MOST_WIDTH + 7) / 8)];
    rlekit_report report = {.size = sizeof report};
    size_t row_len = (image->width + 7) / 8, calls = 0, used;
    uint32_t step = RLEKIT_STEP_ROW;

    memset(rows, 0, sizeof rows);
    CHECK(rlekit_fax_decoder_init(state, sizeof state, image, options) == RLEKIT_OK);
    for (size_t at = 0, before = 0; step == RLEKIT_STEP_ROW; at += used, before = report.rows, calls++) {
        CHECK(rlekit_fax_decoder_push(state, sizeof state, coded + at, len - at, &used, 1, band, BAND * row_len, &step, &report) == RLEKIT_OK);
        CHECK(report.rows - before <= (report.damaged_streak > 0 ? 1 : BAND));
        memcpy(rows + before * row_len, band, (report.rows - before) * row_len);
    }
    return calls;
}

static void check(size_t width, uint32_t coding, uint32_t flags)
{
    rlekit_image image = {.size = sizeof image, .width = width, .height = HEIGHT};
    rlekit_fax_options options = {.size = sizeof options, .coding = coding, .flags = flags | RLEKIT_FAX_MANY_ROWS};
    size_t page_len = (width + 7) / 8 * HEIGHT, len, written;
    int is_small = rlekit_fax_state_size(&image) <= RLEKIT_SMALL_FAX_STATE_SIZE(width);

    draw(width);
    CHECK(rlekit_fax_encode(page, page_len, whole, sizeof whole, &len, &image, &options, state, sizeof state) == RLEKIT_OK);
    CHECK(encode_in_bands(&image, &options) == len && memcmp(coded, whole, len) == 0);
    /* In Modified Huffman, a row that starts black can have two readings, and then comes alone.
     * So does every row of the small build. */
    CHECK(decode_in_bands(len, &image, &options) < HEIGHT / 3 || coding == RLEKIT_FAX_MH || is_small);
    CHECK(memcmp(rows, page, page_len) == 0);
    if (coding == RLEKIT_FAX_G3 && flags == 0 && width > 1000) {
        coded[len / 2] ^= 0x5A;
        CHECK(rlekit_fax_decode(coded, len, page, page_len, &written, &image, &options, state, sizeof state, NULL) == RLEKIT_OK);
        decode_in_bands(len, &image, &options);
        CHECK(memcmp(rows, page, page_len) == 0);
    }
}

/* Each of these would lose rows or pixels without a word. */
static void check_misuse(void)
{
    rlekit_image image = {.size = sizeof image, .width = 80, .stride = 12};
    rlekit_fax_options options = {.size = sizeof options, .flags = RLEKIT_FAX_MANY_ROWS};
    size_t len, used;
    uint32_t step;

    CHECK(rlekit_fax_encoder_init(state, sizeof state, &image, &options) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_fax_decoder_init(state, sizeof state, &image, &options) == RLEKIT_ERR_BAD_ARGUMENT);
    image.stride = 10;
    CHECK_OK(rlekit_fax_encoder_init(state, sizeof state, &image, &options));
    CHECK(rlekit_fax_encoder_push(state, sizeof state, page, 25, coded, sizeof coded, &len) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK_OK(rlekit_fax_encoder_push(state, sizeof state, page, 200, coded, sizeof coded, &len));
    CHECK_OK(rlekit_fax_decoder_init(state, sizeof state, &image, &options));
    CHECK(rlekit_fax_decoder_push(state, sizeof state, coded, len, &used, 1, rows, 200, &step, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
}

int main(void)
{
    static const size_t widths[] = {13, 63, 64, 1725, MOST_WIDTH};

    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++)
        for (uint32_t coding = RLEKIT_FAX_MH; coding <= RLEKIT_FAX_G4; coding++) {
            check(widths[i], coding, 0);
            check(widths[i], coding, RLEKIT_FAX_LSB_FIRST | RLEKIT_FAX_FILL_BITS | RLEKIT_FAX_WHITE_IS_1);
        }
    check_misuse();
    return 0;
}
