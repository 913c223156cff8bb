/* PackBits and its relatives: round trips, flags and reports. */
#include "check.h"

enum { WIDTH = 333, HEIGHT = 9, CHANNELS = 3, LEN = WIDTH * HEIGHT * CHANNELS };

static uint8_t input[LEN], packed[3 * LEN], output[LEN];
static size_t packed_len, output_len;
static rlekit_report report = {.size = sizeof report};
static const rlekit_image grey = {.size = sizeof grey, .width = WIDTH * CHANNELS, .height = HEIGHT};
static const rlekit_image colour = {
    .size = sizeof colour, .width = WIDTH, .height = HEIGHT, .channels = CHANNELS};

#define ENCODE input, LEN, packed, sizeof packed, &packed_len
#define DECODE packed, packed_len, output, LEN, &output_len

static void check_restored(size_t bound)
{
    CHECK(packed_len <= bound && report.src_used == packed_len && report.repair_count == 0);
    CHECK(output_len == LEN && memcmp(output, input, LEN) == 0);
    memset(output, 0xA5, LEN);
}

static void buffers(void)
{
    size_t size;

    CHECK(rlekit_packbits_bound(0) == RLEKIT_PACKBITS_BOUND(0));
    CHECK(rlekit_packbits_bound(LEN) == RLEKIT_PACKBITS_BOUND(LEN));
    CHECK(rlekit_pdf_rl_bound(LEN) == RLEKIT_PDF_RL_BOUND(LEN));
    CHECK(rlekit_packbits_bound(SIZE_MAX) == 0 && rlekit_pdf_rl_bound(SIZE_MAX) == 0);

    CHECK_OK(rlekit_packbits_encode(ENCODE));
    CHECK_OK(rlekit_packbits_decoded_size(packed, packed_len, &size));
    CHECK(size == LEN);
    CHECK_OK(rlekit_packbits_decode_exact(DECODE, RLEKIT_STRICT, &report));
    check_restored(RLEKIT_PACKBITS_BOUND(LEN));
    CHECK_OK(rlekit_packbits_decode(DECODE));
    check_restored(RLEKIT_PACKBITS_BOUND(LEN));

    CHECK_OK(rlekit_pdf_rl_encode(ENCODE));
    CHECK_OK(rlekit_pdf_rl_decoded_size(packed, packed_len, &size));
    CHECK(size == LEN);
    CHECK_OK(rlekit_pdf_rl_decode(DECODE, RLEKIT_STRICT, &report));
    check_restored(RLEKIT_PDF_RL_BOUND(LEN));

    packed_len--;
    CHECK(rlekit_pdf_rl_decode(DECODE, RLEKIT_STRICT, NULL) == RLEKIT_ERR_IRREGULAR);
    CHECK_OK(rlekit_pdf_rl_decode(DECODE, 0, &report));
    CHECK(report.repairs == RLEKIT_REPAIR_MISSING_END);
}

static void pictures(void)
{
    CHECK_OK(rlekit_packbits_encode_rows(ENCODE, &colour));
    CHECK_OK(rlekit_packbits_decode_rows(DECODE, &colour, RLEKIT_STRICT, &report));
    check_restored(rlekit_packbits_rows_bound(&colour));

    CHECK_OK(rlekit_tga_encode(ENCODE, &colour));
    CHECK_OK(rlekit_tga_decode(DECODE, &colour, RLEKIT_STRICT, &report));
    check_restored(rlekit_tga_bound(&colour));

    CHECK_OK(rlekit_pcx_encode(ENCODE, &colour));
    CHECK_OK(rlekit_pcx_decode(DECODE, &colour, RLEKIT_STRICT, &report));
    check_restored(rlekit_pcx_bound(&colour));

    for (uint32_t flags = 0; flags <= RLEKIT_DICOM_PLANAR; flags += RLEKIT_DICOM_PLANAR) {
        CHECK_OK(rlekit_dicom_encode(ENCODE, &colour, flags));
        CHECK_OK(rlekit_dicom_decode(DECODE, &colour, flags | RLEKIT_STRICT, &report));
        check_restored(rlekit_dicom_bound(&colour, flags));
    }
}

static void bmp(void)
{
    static const uint8_t end_mark[] = {0, 1};

    CHECK_OK(rlekit_bmp_encode(ENCODE, &grey, 0));
    CHECK_OK(rlekit_bmp_decode(DECODE, &grey, RLEKIT_STRICT, &report));
    check_restored(rlekit_bmp_bound(&grey, 0));

    CHECK(rlekit_bmp_encode(ENCODE, &grey, RLEKIT_BMP_RLE4) == RLEKIT_ERR_BAD_ARGUMENT);
    for (size_t i = 0; i < LEN; i++)
        input[i] &= 15;
    CHECK_OK(rlekit_bmp_encode(ENCODE, &grey, RLEKIT_BMP_RLE4));
    CHECK_OK(rlekit_bmp_decode(DECODE, &grey, RLEKIT_BMP_RLE4, &report));
    check_restored(rlekit_bmp_bound(&grey, RLEKIT_BMP_RLE4));

    memcpy(packed, end_mark, packed_len = sizeof end_mark);
    CHECK_OK(rlekit_bmp_decode(DECODE, &grey, RLEKIT_BMP_KEEP_SKIPPED, NULL));
    CHECK(output[0] == 0xA5 && output[LEN - 1] == 0xA5);
    CHECK_OK(rlekit_bmp_decode(DECODE, &grey, 0, NULL));
    CHECK(output[0] == 0 && output[LEN - 1] == 0);
}

static void row_by_row(void)
{
    rlekit_row_decoder decoder = {{0}};
    size_t ends[HEIGHT], at = 0, used, y = 0;
    uint8_t row[WIDTH * CHANNELS];
    uint32_t step;

    CHECK_OK(rlekit_packbits_encode_rows_indexed(ENCODE, &colour, ends));
    CHECK(rlekit_row_decoder_push(&decoder, packed, 9, &used, 0, row, sizeof row, &step, NULL) ==
          RLEKIT_ERR_BAD_ARGUMENT);
    CHECK_OK(rlekit_row_decoder_init(&decoder, sizeof decoder, RLEKIT_CODEC_PACKBITS, &colour, 0));
    do {
        size_t piece = packed_len - at < 7 ? packed_len - at : 7;
        CHECK_OK(rlekit_row_decoder_push(&decoder, packed + at, piece, &used, at + piece == packed_len,
                                         row, sizeof row, &step, &report));
        at += used;
        if (step == RLEKIT_STEP_ROW)
            CHECK(report.src_used == ends[y] && memcmp(row, input + y++ * sizeof row, sizeof row) == 0);
    } while (step != RLEKIT_STEP_END);
    CHECK(y == HEIGHT && report.damage_row == SIZE_MAX);
    CHECK(rlekit_row_decoder_init(&decoder, sizeof decoder, RLEKIT_CODEC_G4, &colour, 0) ==
          RLEKIT_ERR_BAD_ARGUMENT);

    CHECK_OK(rlekit_tga_encode(ENCODE, &colour));
    CHECK_OK(rlekit_tga_decode(DECODE, &colour, RLEKIT_BOTTOM_UP, NULL));
    CHECK(memcmp(output, input + LEN - sizeof row, sizeof row) == 0);
}

/* A program of release 1.0 has a shorter report, and nothing is written past it. */
static void first_report(void)
{
    rlekit_report old;

    memset(&old, 0xA5, sizeof old);
    old.size = offsetof(rlekit_report, damage_row);
    CHECK_OK(rlekit_pcx_encode(ENCODE, &grey));
    CHECK_OK(rlekit_pcx_decode(DECODE, &grey, 0, &old));
    CHECK(old.rows == HEIGHT && (uint8_t)old.damage_row == 0xA5);
}

static void bad_arguments(void)
{
    CHECK(rlekit_tga_bound(NULL) == 0 && rlekit_bmp_bound(&colour, 0) == 0);
    CHECK(rlekit_pcx_encode(ENCODE, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    /* No codec takes another's flags. */
    CHECK(rlekit_bmp_bound(&grey, RLEKIT_DICOM_PLANAR) == 0);
    CHECK(rlekit_dicom_encode(ENCODE, &grey, RLEKIT_BMP_RLE4) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_tga_decode(DECODE, &grey, RLEKIT_BMP_RLE4, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
}

int main(void)
{
    fill_runs(input, LEN, 1);
    buffers();
    pictures();
    row_by_row();
    first_report();
    bmp();
    bad_arguments();
    return 0;
}
