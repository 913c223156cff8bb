/* The run-length transform, remapping, bit planes and scan orders from C. */
#include "check.h"

static void run_length_transform(void)
{
    uint8_t data[] = "WWWWaYYYY0", out[10];
    rlekit_rlt_state state = {{0}};
    size_t len;

    CHECK_OK(rlekit_rlt_encode(data, 10, out, sizeof out, &len, NULL));
    CHECK(len == 10 && memcmp(out, "W\0\0\0aY\0\0\0" "0", 10) == 0);
    CHECK_OK(rlekit_rlt_decode_in_place(out, 10, NULL));
    CHECK(memcmp(out, data, 10) == 0);
    CHECK(rlekit_rlt_encode(data, 10, data, 10, &len, NULL) == RLEKIT_ERR_BAD_ARGUMENT);

    CHECK(rlekit_rlt_encode_in_place(data, 10, &state) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_rlt_init(&state, sizeof state - 1, '0') == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK_OK(rlekit_rlt_init(&state, sizeof state, '0'));
    CHECK_OK(rlekit_rlt_encode_in_place(data, 2, &state));
    CHECK_OK(rlekit_rlt_encode_in_place(data + 2, 8, &state));
    CHECK(memcmp(data, "W000aY000Y", 10) == 0);
    CHECK_OK(rlekit_rlt_init(&state, sizeof state, '0'));
    CHECK(rlekit_rlt_decode(data, 10, out, 9, &len, &state) == RLEKIT_ERR_DST_TOO_SMALL);
    CHECK_OK(rlekit_rlt_decode(data, 10, out, 10, &len, &state));
    CHECK(memcmp(out, "WWWWaYYYY0", 10) == 0);
}

static void remapping_and_planes(void)
{
    const uint8_t text[] = "caraab";
    uint8_t ranks[6], planes[6], back[6], table[RLEKIT_REMAP_TABLE_LEN];
    size_t len;

    CHECK(rlekit_remap_encode(text, 6, ranks, 6, &len, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK_OK(rlekit_remap_encode(text, 6, ranks, 6, &len, table));
    CHECK_OK(rlekit_planes_encode(ranks, len, planes, 6, &len));
    CHECK(len == 6 && memcmp(planes, "\0\0\0\0\x0A\x09", 6) == 0);
    memset(ranks, 9, sizeof ranks);
    CHECK_OK(rlekit_planes_decode(planes, len, ranks, 6, &len));
    CHECK_OK(rlekit_remap_decode(ranks, len, back, 6, &len, table));
    CHECK(len == 6 && memcmp(back, text, 6) == 0);
}

static void scan(uint32_t order, const char *expected)
{
    const uint8_t picture[] = "abcde.fghij";
    const rlekit_image image = {.size = sizeof image, .width = 5, .height = 2, .stride = 6};
    uint8_t scanned[10], back[] = "...........";
    size_t len;

    CHECK_OK(rlekit_scan_encode(picture, 11, scanned, 10, &len, &image, order));
    CHECK(len == 10 && memcmp(scanned, expected, 10) == 0);
    CHECK_OK(rlekit_scan_decode(scanned, 10, back, 11, &len, &image, order));
    CHECK(len == 11 && memcmp(back, picture, 11) == 0);
    CHECK(rlekit_scan_decode(scanned, 10, back, 11, &len, &image, 4) == RLEKIT_ERR_BAD_ARGUMENT);
}

int main(void)
{
    run_length_transform();
    remapping_and_planes();
    scan(RLEKIT_SCAN_ROWS, "abcdefghij");
    scan(RLEKIT_SCAN_COLUMNS, "afbgchdiej");
    scan(RLEKIT_SCAN_TILES, "abcdfghiej");
    scan(RLEKIT_SCAN_ZIGZAG, "abfgcdhiej");
    return 0;
}
