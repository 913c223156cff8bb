/* The fax functions: whole images, a row at a time, bad options and garbage state. */
#include "check.h"

enum { WIDTH = 200, HEIGHT = 40, ROW_LEN = WIDTH / 8 };

static uint8_t pixels[HEIGHT * ROW_LEN], restored[HEIGHT * ROW_LEN];
static uint8_t coded[RLEKIT_FAX_BOUND(WIDTH, HEIGHT)], by_rows[RLEKIT_FAX_BOUND(WIDTH, HEIGHT)];
static size_t coded_len;
static const rlekit_image image = {.size = sizeof image, .width = WIDTH, .height = HEIGHT};

/* Serves as the workspace and as the state; it is not aligned. */
static uint8_t *memory;
static size_t memory_len;

static rlekit_status encode(const rlekit_fax_options *options)
{
    return rlekit_fax_encode(pixels, sizeof pixels, coded, sizeof coded, &coded_len, &image,
                             options, memory, memory_len);
}

static void whole_image(const rlekit_fax_options *options)
{
    rlekit_image unknown = {.size = sizeof unknown, .width = WIDTH};
    rlekit_report report = {.size = sizeof report};
    size_t len, rows;

    CHECK_OK(encode(options));
    CHECK_OK(rlekit_fax_count_rows(coded, coded_len, &rows, &unknown, options, memory, memory_len));
    CHECK_OK(rlekit_fax_decode(coded, coded_len, restored, sizeof restored, &len, &unknown, options,
                               memory, memory_len, &report));
    CHECK(rows == HEIGHT && report.rows == HEIGHT && report.repair_count == 0);
    CHECK(len == sizeof pixels && memcmp(restored, pixels, len) == 0);
}

static void encode_by_rows(const rlekit_fax_options *options)
{
    size_t at = 0, len, y;

    CHECK_OK(rlekit_fax_encoder_init(memory, memory_len, &image, options));
    for (y = 0; y < HEIGHT; y++, at += len)
        CHECK_OK(rlekit_fax_encoder_push(memory, memory_len, pixels + y * ROW_LEN, ROW_LEN,
                                       by_rows + at, sizeof by_rows - at, &len));
    CHECK_OK(rlekit_fax_encoder_finish(memory, memory_len, by_rows + at, 12, &len));
    CHECK(at + len == coded_len && memcmp(by_rows, coded, coded_len) == 0);
}

static void decode_by_rows(const rlekit_fax_options *options)
{
    rlekit_report report = {.size = sizeof report};
    uint8_t row[ROW_LEN];
    size_t at = 0, used, y = 0;
    uint32_t step;

    CHECK_OK(rlekit_fax_decoder_init(memory, memory_len, &image, options));
    do {
        size_t piece = coded_len - at < 3 ? coded_len - at : 3;
        CHECK_OK(rlekit_fax_decoder_push(memory, memory_len, coded + at, piece, &used,
                                       at + piece == coded_len, row, sizeof row, &step, &report));
        at += used;
        if (step == RLEKIT_FAX_STEP_ROW)
            CHECK(y < HEIGHT && memcmp(row, pixels + y++ * ROW_LEN, ROW_LEN) == 0);
    } while (step != RLEKIT_FAX_STEP_END);
    CHECK(y == HEIGHT && report.src_used == coded_len && report.repair_count == 0);
}

static void repairs(void)
{
    rlekit_fax_options strict = {.size = sizeof strict, .flags = RLEKIT_STRICT};
    rlekit_report report = {.size = sizeof report};
    size_t len;

    CHECK_OK(encode(NULL));
    CHECK_OK(rlekit_fax_decode(coded, coded_len / 2, restored, sizeof restored, &len, &image, NULL,
                               memory, memory_len, &report));
    CHECK(report.repairs == (RLEKIT_REPAIR_SHORT | RLEKIT_REPAIR_MISSING_END));
    CHECK(report.rows < HEIGHT && len == sizeof restored);
    CHECK(rlekit_fax_decode(coded, coded_len / 2, restored, sizeof restored, &len, &image, &strict,
                            memory, memory_len, NULL) == RLEKIT_ERR_IRREGULAR);
}

static void salvage(void)
{
    rlekit_fax_options options = {.size = sizeof options, .flags = RLEKIT_SALVAGE};
    rlekit_report report = {.size = sizeof report};
    size_t len;

    /* Seven zeros and a one are no T.6 code. */
    CHECK_OK(encode(NULL));
    coded[100] = 0x80, coded[101] = 0x20, coded[102] = 0x08, coded[103] = 0x02;
    CHECK(rlekit_fax_decode(coded, coded_len, restored, sizeof restored, &len, &image, NULL, memory,
                            memory_len, &report) != RLEKIT_OK);
    CHECK(report.damage_row > 0 && report.damage_row < HEIGHT && report.damage_offset >= 100);
    CHECK_OK(rlekit_fax_decode(coded, coded_len, restored, sizeof restored, &len, &image, &options,
                               memory, memory_len, &report));
    CHECK((report.repairs & RLEKIT_REPAIR_SALVAGED) && memcmp(restored, pixels, ROW_LEN) == 0);
}

static void options_from_files(void)
{
    rlekit_fax_tiff_tags tags = {.size = sizeof tags, .compression = 3, .t4_options = 5, .fill_order = 2};
    rlekit_fax_pdf_params params = {.size = sizeof params};
    rlekit_fax_options options = {.size = sizeof options};

    tags.y_resolution = 196;
    CHECK_OK(rlekit_fax_options_from_tiff(&options, &tags));
    CHECK(options.coding == RLEKIT_FAX_G3_2D && options.k == 4);
    CHECK(options.flags == (RLEKIT_FAX_FILL_BITS | RLEKIT_FAX_LSB_FIRST));
    CHECK_OK(rlekit_fax_options_from_pdf(&options, &params));
    CHECK(options.coding == RLEKIT_FAX_G3 && options.k == 0);
    CHECK(options.flags == (RLEKIT_FAX_NO_EOL | RLEKIT_FAX_END_MARK | RLEKIT_FAX_WHITE_IS_1));
    tags.compression = 5;
    CHECK(rlekit_fax_options_from_tiff(&options, &tags) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_fax_options_from_pdf(NULL, &params) == RLEKIT_ERR_BAD_ARGUMENT);
}

static void size_macros(void)
{
    rlekit_image row = {.size = sizeof row};

    for (row.width = 1; row.width <= RLEKIT_FAX_MAX_WIDTH; row.width += 1 + row.width / 9) {
        CHECK(rlekit_fax_work_size(&row) <= RLEKIT_FAX_WORK_SIZE(row.width));
        CHECK(rlekit_fax_state_size(&row) <= RLEKIT_FAX_STATE_SIZE(row.width));
    }
}

static void bad_options(void)
{
    static const rlekit_fax_options bad[] = {
        {.size = sizeof *bad, .coding = 1},
        {.size = sizeof *bad, .flags = RLEKIT_FAX_NO_END_MARK << 1},
        {.size = sizeof *bad, .flags = RLEKIT_FAX_EOL | RLEKIT_FAX_NO_EOL},
        {.size = sizeof *bad, .flags = RLEKIT_FAX_BYTE_ALIGN | RLEKIT_FAX_WORD_ALIGN},
        {.size = sizeof *bad, .reserved = 1},
        {.size = sizeof *bad, .flags = RLEKIT_STRICT | RLEKIT_SALVAGE},
    };
    size_t i;

    for (i = 0; i < sizeof bad / sizeof *bad; i++)
        CHECK(encode(&bad[i]) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_fax_bound(NULL) == 0 && rlekit_fax_state_size(NULL) == 0);
}

static rlekit_status next_row(uint32_t *step)
{
    size_t used;
    return rlekit_fax_decoder_push(memory, memory_len, coded, coded_len, &used, 1, restored, ROW_LEN,
                                 step, NULL);
}

static rlekit_status put_row(size_t y)
{
    size_t len;
    return rlekit_fax_encoder_push(memory, memory_len, pixels + y * ROW_LEN, ROW_LEN, by_rows,
                                 sizeof by_rows, &len);
}

/* Overwrites some of the state that follows its header, with small numbers or with any. */
static void scribble(uint32_t seed)
{
    uint32_t i;
    for (i = 0; i < 400; i++) {
        seed = seed * 1664525u + 1013904223u;
        memory[300 + (seed >> 8) % (memory_len - 300)] = (uint8_t)(seed >> 24);
    }
}

static void garbage_state(void)
{
    uint32_t step, seed, y, failures = 0;

    CHECK_OK(encode(NULL));
    fill_runs(memory, memory_len, 2);
    CHECK(next_row(&step) == RLEKIT_ERR_BAD_ARGUMENT && step == 0);
    CHECK_OK(rlekit_fax_decoder_init(memory, memory_len, &image, NULL));
    CHECK(put_row(0) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_fax_decoder_init(memory, memory_len - 1, &image, NULL) ==
          RLEKIT_ERR_WORK_TOO_SMALL);

    for (seed = 0; seed < 500; seed++) {
        CHECK_OK((seed % 2 ? rlekit_fax_encoder_init : rlekit_fax_decoder_init)(memory, memory_len,
                                                                                &image, NULL));
        /* Now and then the counters too, after the 8 bytes that say what the state is. */
        if (seed % 5 == 4)
            fill_runs(memory + 8 + seed % 280, 8, seed);
        for (y = 0; y < HEIGHT; y++) {
            failures += (seed % 2 ? put_row(y) : next_row(&step)) != RLEKIT_OK;
            scribble(seed * HEIGHT + y);
        }
    }
    CHECK(failures > 0);
}

int main(void)
{
    static const uint32_t flags[] = {
        0,
        RLEKIT_FAX_LSB_FIRST | RLEKIT_FAX_FILL_BITS | RLEKIT_FAX_EOL | RLEKIT_FAX_END_MARK,
        RLEKIT_FAX_WHITE_IS_1 | RLEKIT_FAX_BYTE_ALIGN | RLEKIT_FAX_NO_EOL | RLEKIT_STRICT,
        RLEKIT_FAX_WORD_ALIGN | RLEKIT_FAX_NO_END_MARK,
    };
    rlekit_fax_options options = {.size = sizeof options, .k = 3};
    uint8_t *allocation;
    size_t i;

    memory_len = rlekit_fax_state_size(&image);
    CHECK(memory_len >= rlekit_fax_work_size(&image) && rlekit_fax_bound(&image) == sizeof coded);
    CHECK((allocation = malloc(memory_len + 1)) != NULL);
    memory = allocation + 1;
    fill_runs(pixels, sizeof pixels, 1);

    for (options.coding = RLEKIT_FAX_MH; options.coding <= RLEKIT_FAX_G4; options.coding++) {
        for (i = 0; i < sizeof flags / sizeof *flags; i++) {
            options.flags = flags[i];
            whole_image(&options);
            encode_by_rows(&options);
            decode_by_rows(&options);
        }
    }
    repairs();
    salvage();
    options_from_files();
    size_macros();
    bad_options();
    garbage_state();
    free(allocation);
    return 0;
}
