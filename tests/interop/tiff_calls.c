/* Checks of single libtiff calls, which must hold for libtiff alone, for the twins and for the codec.
 *
 *   tiff_calls limits     the limits of TIFFOpenOptions
 *   tiff_calls mixed      scanline calls on a strip that has just been written whole
 *   tiff_calls threads    threads that each have a file of their own
 */
#define _POSIX_C_SOURCE 200809L
#include <malloc.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))

enum { WIDTH = 1728, ROW_LEN = WIDTH / 8, HEIGHT = 400, PAGE_LEN = ROW_LEN * HEIGHT, THREADS = 4 };

static const int compressions[] = {COMPRESSION_CCITTRLE, COMPRESSION_CCITTFAX3, COMPRESSION_CCITTFAX4, COMPRESSION_PACKBITS};
static uint8_t page[PAGE_LEN];

static TIFF *create(const char *name, int compression)
{
    TIFF *tif = TIFFOpen(name, "w");

    CHECK(tif);
    TIFFSetField(tif, TIFFTAG_IMAGEWIDTH, WIDTH);
    TIFFSetField(tif, TIFFTAG_IMAGELENGTH, HEIGHT);
    TIFFSetField(tif, TIFFTAG_ROWSPERSTRIP, HEIGHT);
    TIFFSetField(tif, TIFFTAG_BITSPERSAMPLE, 1);
    TIFFSetField(tif, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE);
    TIFFSetField(tif, TIFFTAG_COMPRESSION, compression);
    return tif;
}

static void write_file(const char *name, int compression)
{
    TIFF *tif = create(name, compression);

    CHECK(TIFFWriteEncodedStrip(tif, 0, page, PAGE_LEN) == PAGE_LEN);
    TIFFClose(tif);
}

/* Gives whether the first `count` rows are read, and checks them. */
static int read_rows(TIFF *tif, uint32_t count)
{
    uint8_t row[ROW_LEN];

    for (uint32_t y = 0; y < count; y++) {
        if (TIFFReadScanline(tif, row, y, 0) != 1)
            return 0;
        CHECK(memcmp(row, page + y * ROW_LEN, ROW_LEN) == 0);
    }
    return 1;
}

static TIFF *open_limited(const char *mode, void (*set_limit)(TIFFOpenOptions *, tmsize_t), tmsize_t limit)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFF *tif;

    set_limit(options, limit);
    CHECK((tif = TIFFOpenExt("limits.tif", mode, options)));
    TIFFOpenOptionsFree(options);
    return tif;
}

static void check_limit(void (*set_limit)(TIFFOpenOptions *, tmsize_t))
{
    static uint8_t pixels[PAGE_LEN];
    TIFF *tif;
    size_t before;

    /* This is less than the coded strip, and than the lists of libtiff's fax decoder. */
    tif = open_limited("rm", set_limit, 8000);
    printf("%ld\n", (long)TIFFReadEncodedStrip(tif, 0, pixels, -1));
    TIFFClose(tif);
    /* With a mapped file, this is enough for libtiff, but not for a copy of the strip or for rlekit's state. */
    tif = open_limited("r", set_limit, 40000);
    before = mallinfo2().uordblks;
    CHECK(read_rows(tif, 9) && mallinfo2().uordblks - before <= 40000);
    TIFFClose(tif);
}

static void check_limits(int compression)
{
    write_file("limits.tif", compression);
    check_limit(TIFFOpenOptionsSetMaxSingleMemAlloc);
#if TIFFLIB_VERSION >= 20240911
    check_limit(TIFFOpenOptionsSetMaxCumulatedMemAlloc);
#endif
}

/* libtiff gives these calls no use, but survives them. */
static void check_mixed(int compression)
{
    uint8_t row[ROW_LEN] = {0};

    for (int writes = 0; writes < 2; writes++) {
        TIFF *tif = create("mixed.tif", compression);

        CHECK(TIFFWriteEncodedStrip(tif, 0, page, PAGE_LEN) == PAGE_LEN);
        CHECK((writes ? TIFFWriteScanline(tif, row, 0, 0) : TIFFReadScanline(tif, row, 0, 0)) != 0);
        TIFFClose(tif);
    }
}

static void *work(void *name)
{
    for (int round = 0; round < 20; round++) {
        TIFF *tif;

        write_file(name, compressions[round % 4]);
        CHECK((tif = TIFFOpen(name, "r")) && read_rows(tif, HEIGHT));
        TIFFClose(tif);
    }
    return NULL;
}

static void check_threads(void)
{
    static char names[THREADS][6] = {"0.tif", "1.tif", "2.tif", "3.tif"};
    pthread_t threads[THREADS];

    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, work, names[i]) == 0);
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_join(threads[i], NULL) == 0);
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    TIFFSetErrorHandler(NULL);
    TIFFSetWarningHandler(NULL);
    for (uint32_t i = 0; i < PAGE_LEN; i++)
        page[i] = (uint8_t)(i * i * 2654435761u >> 24);
    if (strcmp(argv[1], "threads") == 0)
        check_threads();
    else
        for (size_t i = 0; i < sizeof compressions / sizeof *compressions; i++)
            (strcmp(argv[1], "limits") == 0 ? check_limits : check_mixed)(compressions[i]);
    return 0;
}
