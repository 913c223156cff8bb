/* A libtiff program that knows nothing of rlekit. It is built as it is, and with the twins in place of
 * libtiff's calls; both must print the same.
 *
 *   twins read FILE                       prints each call's result, and a hash of its pixels
 *   twins trace FILE                      the same with every message, and with buffers that are not cleared
 *   twins write FILE COMPRESSION OUTPUT   copies the pages, and prints each call's result
 */
#define _POSIX_C_SOURCE 200809L
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

static unsigned warnings, errors;
static int is_tracing;

static void trace(const char *kind, const char *format, va_list arguments)
{
    if (is_tracing)
        printf("%s: ", kind), vprintf(format, arguments), printf("\n");
}

static void on_warning(const char *module, const char *format, va_list arguments)
{
    (void)module, trace("warning", format, arguments), warnings++;
}

static void on_error(const char *module, const char *format, va_list arguments)
{
    (void)module, trace("error", format, arguments), errors++;
}

static uint32_t long_tag(TIFF *tif, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tif, tag, &value);
    return value;
}

static uint16_t short_tag(TIFF *tif, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tif, tag, &value);
    return value;
}

static uint32_t pieces(TIFF *tif) { return TIFFIsTiled(tif) ? TIFFNumberOfTiles(tif) : TIFFNumberOfStrips(tif); }
static tmsize_t piece_len(TIFF *tif) { return TIFFIsTiled(tif) ? TIFFTileSize(tif) : TIFFStripSize(tif); }
static tmsize_t row_len(TIFF *tif) { return TIFFIsTiled(tif) ? TIFFTileRowSize(tif) : TIFFScanlineSize(tif); }

/* libtiff leaves pad bits and missing rows as it finds them, so each call starts from zeros. */
static tmsize_t read_piece(TIFF *tif, uint32_t index, uint8_t *buf, tmsize_t size)
{
    memset(buf, is_tracing ? 0x5A : 0, (size_t)piece_len(tif));
    return TIFFIsTiled(tif) ? TIFFReadEncodedTile(tif, index, buf, size)
                            : TIFFReadEncodedStrip(tif, index, buf, size);
}

static void print(const char *call, uint32_t index, tmsize_t result, const uint8_t *bytes, tmsize_t len)
{
    uint64_t hash = 0;
    for (tmsize_t i = 0; result > 0 && i < len; i++)
        hash = (hash ^ bytes[i]) * 1099511628211u + 1;
    printf("%s %u: %ld %016llx%s\n", call, index, (long)result, (unsigned long long)hash,
           result < 0 && errors + warnings > 0 ? " reported" : "");
    warnings = errors = 0;
}

static void read_rows(TIFF *tif, uint8_t *buf, uint32_t count)
{
    int is_planar = short_tag(tif, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;

    for (uint16_t plane = 0; plane < (is_planar ? short_tag(tif, TIFFTAG_SAMPLESPERPIXEL) : 1); plane++)
        for (uint32_t row = 0; row < count; row++) {
            memset(buf, is_tracing ? 0x5A : 0, (size_t)row_len(tif));
            print("row", row, TIFFReadScanline(tif, buf, row, plane), buf, row_len(tif));
        }
}

static unsigned long runs_seen;

static void count_runs(unsigned char *row, uint32_t *runs, uint32_t *end, uint32_t width)
{
    (void)row, (void)width, runs_seen += (unsigned long)(end - runs);
}

static void read_page(TIFF *tif)
{
    uint8_t *buf = malloc((size_t)piece_len(tif) + 8);
    tmsize_t sizes[] = {row_len(tif), 8 * (row_len(tif) / 16), piece_len(tif) + 8}, len;
    uint32_t height = long_tag(tif, TIFFTAG_IMAGELENGTH);
    uint16_t compression = short_tag(tif, TIFFTAG_COMPRESSION);

    /* Rows come first, since libtiff cannot read those of a strip that it has just read whole. */
    read_rows(tif, buf, TIFFIsTiled(tif) ? 1 : height + 1);
    if (!TIFFIsTiled(tif)) {
        /* A raw read between two rows disturbs neither; the page is then left half read. */
        read_rows(tif, buf, 1);
        print("raw", 0, TIFFReadRawStrip(tif, 0, buf, 1), buf, 1);
        read_rows(tif, buf, height > 2 ? 2 : 1);
    }
    /* One past the last, too. */
    for (uint32_t i = 0; i <= pieces(tif); i++)
        len = read_piece(tif, i, buf, -1), print("whole", i, len, buf, len);
    for (uint32_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        len = read_piece(tif, 0, buf, sizes[i]), print("part", i, len, buf, len);
    print("other kind", 0, TIFFIsTiled(tif) ? TIFFReadEncodedStrip(tif, 0, buf, 8) : TIFFReadEncodedTile(tif, 0, buf, 8), buf, 0);
    if (compression == COMPRESSION_CCITTFAX4 && TIFFSetField(tif, TIFFTAG_FAXFILLFUNC, count_runs))
        read_piece(tif, 0, buf, -1), printf("runs %lu\n", runs_seen);
    free(buf);
}

static tmsize_t write_piece(TIFF *out, uint32_t index, uint8_t *buf, tmsize_t len)
{
    return TIFFIsTiled(out) ? TIFFWriteEncodedTile(out, index, buf, len)
                            : TIFFWriteEncodedStrip(out, index, buf, len);
}

static void write_page(TIFF *in, TIFF *out, int compression, int t4_options)
{
    static const uint32_t longs[] = {TIFFTAG_IMAGEWIDTH, TIFFTAG_IMAGELENGTH};
    static const uint32_t shorts[] = {TIFFTAG_BITSPERSAMPLE, TIFFTAG_SAMPLESPERPIXEL,
                                      TIFFTAG_PLANARCONFIG, TIFFTAG_FILLORDER};
    uint32_t rows = long_tag(in, TIFFTAG_ROWSPERSTRIP);
    uint8_t *buf = malloc((size_t)piece_len(in));

    for (size_t i = 0; i < 2; i++)
        TIFFSetField(out, longs[i], long_tag(in, longs[i]));
    for (size_t i = 0; i < 4; i++)
        TIFFSetField(out, shorts[i], short_tag(in, shorts[i]));
    TIFFSetField(out, TIFFTAG_PHOTOMETRIC, short_tag(in, TIFFTAG_SAMPLESPERPIXEL) > 2 ? 2 : 0);
    TIFFSetField(out, TIFFTAG_YRESOLUTION, 196.0);
    TIFFSetField(out, TIFFTAG_COMPRESSION, compression);
    if (compression == COMPRESSION_CCITTFAX3)
        TIFFSetField(out, TIFFTAG_GROUP3OPTIONS, t4_options);
    if (TIFFIsTiled(in)) {
        TIFFSetField(out, TIFFTAG_TILEWIDTH, long_tag(in, TIFFTAG_TILEWIDTH));
        TIFFSetField(out, TIFFTAG_TILELENGTH, long_tag(in, TIFFTAG_TILELENGTH));
    } else {
        TIFFSetField(out, TIFFTAG_ROWSPERSTRIP, rows);
    }
    for (uint32_t i = 0; i < pieces(in); i++) {
        tmsize_t len = read_piece(in, i, buf, -1);
        if (i == 1 && !TIFFIsTiled(in) && short_tag(in, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG) {
            for (tmsize_t y = 0; y < len / row_len(in); y++)
                TIFFWriteScanline(out, buf + y * row_len(in), rows + (uint32_t)y, 0);
            TIFFFlushData(out);
            continue;
        }
        /* The third is written twice. The hash shows what a call leaves in the caller's buffer. */
        if (i == 2)
            print("first try", i, write_piece(out, i, memset(buf, 0, (size_t)len), len), buf, len);
        read_piece(in, i, buf, -1);
        print("write", i, write_piece(out, i, buf, len), buf, len);
    }
    TIFFWriteDirectory(out);
    free(buf);
}

int main(int argc, char **argv)
{
    char *end = NULL, *command = strdup(argv[1]);
    int compression = argc == 5 ? (int)strtol(argv[3], &end, 10) : 0;
    TIFF *in, *out = NULL;

    is_tracing = strcmp(command, "trace") == 0;
    TIFFSetWarningHandler(on_warning);
    TIFFSetErrorHandler(on_error);
    if (!(in = TIFFOpen(argv[2], "r")))
        return 1;
    if (strcmp(command, "write") == 0 && !(out = TIFFOpen(argv[4], TIFFIsBigEndian(in) ? "wb" : "wl")))
        return 1;
    do {
        if (out)
            write_page(in, out, compression, *end ? atoi(end + 1) : 0);
        else
            read_page(in);
    } while (TIFFReadDirectory(in));
    if (out)
        TIFFClose(out);
    TIFFClose(in);
    free(command);
    return 0;
}
