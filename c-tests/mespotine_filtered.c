/* mespotine-filtered: a picture in one call, its rows one by one, and a status for every misuse. */
#include "check.h"

#define WIDTH 100
#define HEIGHT 40
#define ROW (3 * WIDTH)
#define STRIDE (ROW + 5)

static uint8_t pixels[STRIDE * HEIGHT], back[STRIDE * HEIGHT], packed[RLEKIT_MESPOTINE_FILTERED_BOUND(ROW, HEIGHT)];
static size_t packed_len;

static void whole_picture(void)
{
    rlekit_image image = {sizeof image, WIDTH, HEIGHT, STRIDE, 3, 8};
    size_t len;

    CHECK(rlekit_mespotine_filtered_bound(&image) == sizeof packed && rlekit_mespotine_filtered_bound(NULL) == 0);
    CHECK_OK(rlekit_mespotine_filtered_encode(pixels, sizeof pixels, packed, sizeof packed, &packed_len, &image));
    memset(back, 0xA5, sizeof back);
    CHECK_OK(rlekit_mespotine_filtered_decode(packed, packed_len, back, sizeof back, &len, &image));
    CHECK(len == sizeof back - (STRIDE - ROW));
    for (size_t i = 0; i < sizeof back; i++)
        CHECK(back[i] == (i % STRIDE < ROW ? pixels[i] : 0xA5));
    CHECK(rlekit_mespotine_filtered_decode(packed, packed_len, back, len - 1, &len, &image) == RLEKIT_ERR_DST_TOO_SMALL);
    CHECK(rlekit_mespotine_filtered_decode(packed, packed_len - 1, back, sizeof back, &len, &image) == RLEKIT_ERR_TRUNCATED);
    image.bits = 32;
    CHECK(rlekit_mespotine_filtered_encode(pixels, sizeof pixels, back, sizeof back, &len, &image) == RLEKIT_ERR_BAD_ARGUMENT);
}

static void one_row_of_ram(void)
{
    uint8_t row[ROW] = {0}, coded[ROW + 1];
    size_t at = 0, used, len;

    for (size_t y = 0; y < HEIGHT; y++, at += used) {
        const uint8_t *original = pixels + y * STRIDE;
        CHECK_OK(rlekit_mespotine_filtered_encode_row(original, ROW, coded, sizeof coded, &len, 3, y ? original - STRIDE : NULL));
        CHECK(memcmp(coded, packed + at, len) == 0);
        CHECK(rlekit_mespotine_filtered_decode_row(coded, len - 1, &used, row, ROW, 3, row) == RLEKIT_ERR_TRUNCATED && used == 0);
        CHECK_OK(rlekit_mespotine_filtered_decode_row(packed + at, packed_len - at, &used, row, ROW, 3, row));
        CHECK(used == len && memcmp(row, original, ROW) == 0);
    }
    CHECK(at == packed_len);
}

static void misuse(void)
{
    const uint8_t unchanged[] = {5};
    size_t used;
    CHECK_OK(rlekit_mespotine_filtered_decode_row(unchanged, 1, &used, back, ROW, 3, back + ROW));
    CHECK(rlekit_mespotine_filtered_decode_row(unchanged, 1, &used, back, ROW, 3, NULL) == RLEKIT_ERR_CORRUPT);
    /* A reference is the row itself, or apart from it. */
    CHECK(rlekit_mespotine_filtered_decode_row(unchanged, 1, &used, back, ROW, 3, back + 1) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_filtered_decode_row(unchanged, 1, NULL, back, ROW, 3, back) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_filtered_decode_row(unchanged, 1, &used, NULL, ROW, 3, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_filtered_decode_row(back, 1, &used, back, ROW, 3, back) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_filtered_encode_row(pixels, ROW, back, ROW + 1, &used, 3, back) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_filtered_encode_row(pixels, ROW, back, ROW + 1, &used, 9, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_filtered_encode_row(pixels, ROW, back, 1, &used, 3, NULL) == RLEKIT_ERR_DST_TOO_SMALL);
}

int main(void)
{
    fill_runs(pixels, sizeof pixels, 4);
    for (size_t y = 1; y < HEIGHT; y += 2)
        memcpy(pixels + y * STRIDE, pixels + (y - 1) * STRIDE, ROW - y % 3 * 10);
    whole_picture();
    one_row_of_ram();
    misuse();
    return 0;
}
