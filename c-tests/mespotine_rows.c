/* A picture in one Mespotine call gives what a survey and a call for each row give. */
#include "check.h"

#define WIDTH 300
#define HEIGHT 500
#define MAX_STRIDE (WIDTH + 3)

static uint8_t pixels[MAX_STRIDE * HEIGHT], back[MAX_STRIDE * HEIGHT];
static uint8_t packed[RLEKIT_MESPOTINE_BOUND(WIDTH * HEIGHT)], row[RLEKIT_MESPOTINE_ROW_BOUND(WIDTH)];
static size_t ends[HEIGHT];

static void check_picture(size_t stride, uint32_t flags)
{
    rlekit_image image = {sizeof image, WIDTH, HEIGHT, stride, 1, 8};
    rlekit_mespotine_survey survey;
    uint8_t list[RLEKIT_MESPOTINE_LIST_LEN];
    uint64_t size;
    size_t packed_len, len, start = sizeof list;

    CHECK_OK(rlekit_mespotine_encode_rows(pixels, sizeof pixels, packed, sizeof packed, &packed_len, &image, flags, ends));
    CHECK_OK(rlekit_mespotine_survey_init(&survey, sizeof survey));
    for (size_t y = 0; y < HEIGHT; start = ends[y++]) {
        CHECK_OK(rlekit_mespotine_survey_add_row(&survey, pixels + y * stride, WIDTH));
        CHECK_OK(rlekit_mespotine_encode_row(pixels + y * stride, WIDTH, row, sizeof row, &len, packed));
        CHECK(ends[y] == start + len && memcmp(packed + start, row, len) == 0);
    }
    CHECK(start == packed_len);
    CHECK_OK(rlekit_mespotine_survey_list(&survey, list, &size));
    CHECK(flags ? size <= packed_len : size == packed_len && memcmp(list, packed, sizeof list) == 0);

    memcpy(back, pixels, sizeof back);
    for (size_t y = 0; y < HEIGHT; y++)
        memset(back + y * stride, 1, WIDTH);
    CHECK_OK(rlekit_mespotine_decode_rows(packed, packed_len, back, sizeof back, &len, &image));
    CHECK(len == (HEIGHT - 1) * stride + WIDTH && memcmp(back, pixels, sizeof back) == 0);

    CHECK(rlekit_mespotine_encode_rows(pixels, sizeof pixels, packed, (size_t)size - 1, &len, &image, flags, NULL) == RLEKIT_ERR_DST_TOO_SMALL);
    CHECK(rlekit_mespotine_encode_rows(pixels, WIDTH, packed, sizeof packed, &len, &image, flags, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_encode_rows(pixels, sizeof pixels, packed, sizeof packed, &len, NULL, flags, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_encode_rows(pixels, sizeof pixels, packed, sizeof packed, &len, &image, RLEKIT_STRICT, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_mespotine_encode_rows(pixels, sizeof pixels, (uint8_t *)ends, sizeof ends, &len, &image, flags, ends) == RLEKIT_ERR_BAD_ARGUMENT);
}

/* Single bytes that are all listed take two bytes each. */
static void check_row_bound(void)
{
    uint8_t all[RLEKIT_MESPOTINE_LIST_LEN], singles[WIDTH];
    size_t len;
    memset(all, 0xFF, sizeof all);
    for (size_t x = 0; x < WIDTH; x++)
        singles[x] = (uint8_t)x;
    CHECK(rlekit_mespotine_row_bound(WIDTH) <= sizeof row);
    CHECK_OK(rlekit_mespotine_encode_row(singles, WIDTH, row, rlekit_mespotine_row_bound(WIDTH), &len, all));
    CHECK(len == 2 * WIDTH);
    CHECK(rlekit_mespotine_row_bound(0) > 0 && rlekit_mespotine_row_bound(SIZE_MAX / 2 + 1) == 0);
}

int main(void)
{
    fill_runs(pixels, sizeof pixels, 3);
    check_picture(WIDTH, 0);
    check_picture(MAX_STRIDE, 0);
    check_picture(WIDTH, RLEKIT_MESPOTINE_SAMPLED);
    check_row_bound();
    return 0;
}
