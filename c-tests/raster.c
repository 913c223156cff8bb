/* A picture whole, in parts and by rows, through every raster function. */
#include "check.h"

enum { WIDTH = 1100, HEIGHT = 70, ROW = WIDTH * 6, STRIDE = ROW + 3, SPAN = (HEIGHT - 1) * STRIDE + ROW };

static uint8_t pixels[SPAN], restored[SPAN];

int main(void)
{
    rlekit_image image = {sizeof image, WIDTH, HEIGHT, STRIDE, 3, 16}, part = image;
    rlekit_image found = {sizeof found, 0, 0, 0, 0, 0};
    size_t cap = rlekit_raster_bound(&image), work_len = rlekit_raster_work_size(&image);
    size_t band = rlekit_raster_band_rows(&image), packed_len, at, len, row;
    uint8_t *packed = malloc(cap), *joined = malloc(cap);
    void *work = malloc(work_len);
    uint32_t flags = RLEKIT_RASTER_BIG_ENDIAN, found_flags;

    CHECK(packed && joined && work && band > 0 && band < HEIGHT);
    fill_runs(pixels, SPAN, 1);
    CHECK_OK(rlekit_raster_encode(pixels, SPAN, packed, cap, &packed_len, &image, flags, work, work_len));
    CHECK(packed_len < SPAN / 2);

    CHECK_OK(rlekit_raster_info(packed, RLEKIT_RASTER_MAX_HEADER_LEN, &found, &found_flags));
    CHECK(found.size == sizeof found && found.width == WIDTH && found.height == HEIGHT);
    CHECK(found.stride == 0 && found.channels == 3 && found.bits == 16 && found_flags == flags);
    CHECK_OK(rlekit_raster_decoded_size(packed, packed_len, &len));
    CHECK(len == HEIGHT * ROW);
    CHECK_OK(rlekit_raster_decode(packed, packed_len, restored, SPAN, &len, &found, work, work_len));
    for (row = 0; row < HEIGHT; row++)
        CHECK(memcmp(restored + row * ROW, pixels + row * STRIDE, ROW) == 0);

    CHECK_OK(rlekit_raster_decode_range(packed, packed_len, restored, SPAN, &len, &image, 60, 2, work, work_len));
    CHECK(len == STRIDE + ROW && memcmp(restored + STRIDE, pixels + 61 * STRIDE, ROW) == 0);

    CHECK_OK(rlekit_raster_encode_header(joined, cap, &at, &image, flags));
    for (row = 0; row < HEIGHT; row += band, at += len) {
        part.height = HEIGHT - row < band ? HEIGHT - row : band;
        CHECK_OK(rlekit_raster_encode_bands(pixels + row * STRIDE, SPAN - row * STRIDE, joined + at, cap - at, &len,
                                            &part, flags, work, work_len));
    }
    CHECK(at == packed_len && memcmp(joined, packed, at) == 0);

    CHECK(packed[0] == 2);
    joined[2] ^= 1; /* the width */
    CHECK(rlekit_raster_decode(joined, at, restored, SPAN, &len, &image, work, work_len) == RLEKIT_ERR_CORRUPT);

    CHECK_OK(rlekit_raster_encode(pixels, SPAN, joined, cap, &at, &image, RLEKIT_RASTER_VERSION_1, work, work_len));
    CHECK(joined[0] == 1);
    memset(restored, 0, SPAN);
    CHECK_OK(rlekit_raster_decode(joined, at, restored, SPAN, &len, &image, work, work_len));
    for (row = 0; row < HEIGHT; row++)
        CHECK(memcmp(restored + row * STRIDE, pixels + row * STRIDE, ROW) == 0);

    CHECK_OK(rlekit_raster_encode(pixels, SPAN, packed, cap, &len, &image, RLEKIT_RASTER_FAST, work, work_len));
    CHECK(len > packed_len);
    CHECK_OK(rlekit_raster_info(packed, len, &found, NULL));
    CHECK(rlekit_raster_info(packed, len, NULL, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_raster_encode_header(joined, cap, &at, &image, RLEKIT_STRICT) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_raster_encode_header(joined, cap, &at, &image, 1u << 31) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_raster_decode_range(packed, len, restored, SPAN, &at, &image, 1, SIZE_MAX, work, work_len) ==
          RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_raster_bound(NULL) == 0);

    free(packed);
    free(joined);
    free(work);
    return 0;
}
