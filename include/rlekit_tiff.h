/* rlekit_tiff.h: rlekit's codecs for libtiff programs. MIT OR Apache-2.0. It needs libtiff 4.1 or later.
 *
 * It offers two ways to use them, which docs/tiff.md compares:
 *
 * - rlekit_tiff_register makes rlekit a codec inside libtiff. Link with -lrlekit-tiff.
 * - The twins replace some of libtiff's functions, and use its public ones. Link with -lrlekit -ltiff.
 *
 * A twin has the name of a libtiff function with `rlekit_` in front, and has the same arguments,
 * return values and error handlers. It codes PackBits and fax with rlekit, and passes everything
 * else to libtiff. Unlike the rest of rlekit, the twins allocate memory.
 *
 *   rlekit_TIFFReadEncodedStrip    rlekit_TIFFWriteEncodedStrip
 *   rlekit_TIFFReadEncodedTile     rlekit_TIFFWriteEncodedTile
 *   rlekit_TIFFReadScanline        rlekit_TIFFClose, rlekit_TIFFCleanup
 *
 * After rlekit_TIFFReadScanline, close the file with one of the last two. They free any strip that
 * it has partly read.
 *
 * If RLEKIT_TIFF_REPLACE is defined, macros redirect libtiff's own names to the twins. The tiffio.h
 * in the folder rlekit-twins defines it and includes this file, so a program needs no edit:
 *
 *   cc -I/usr/local/include/rlekit-twins app.c -lrlekit -ltiff
 *
 * Names that end in an underscore are private to this file, and may change.
 */
#ifndef RLEKIT_TIFF_H
#define RLEKIT_TIFF_H

/* With -include, this file comes before the program's own feature macros, and glibc reads those only
 * once. So request the features that most programs want, then undefine the macros to avoid a clash. */
#if defined(RLEKIT_TIFF_REPLACE) && defined(__linux__) && !defined(_FEATURES_H) &&            \
    !defined(_GNU_SOURCE) && !defined(_DEFAULT_SOURCE) && !defined(_POSIX_C_SOURCE) && \
    !defined(_XOPEN_SOURCE)
#define _DEFAULT_SOURCE 1
#include <stdint.h>
#ifdef __GLIBC__
#undef _DEFAULT_SOURCE
#undef _POSIX_C_SOURCE
#undef _POSIX_SOURCE
#endif
#endif

#include "rlekit.h"
#include <fcntl.h>
#include <tiffio.h>

#ifdef __cplusplus
extern "C"
#endif
/* Makes rlekit the codec for fax and PackBits in the libtiff that this process has loaded, for every
 * file that is opened afterwards. Link with -lrlekit-tiff. Call it while no other thread uses libtiff.
 * Returns RLEKIT_OK if the codec is registered, by this call or an earlier one. Otherwise it returns
 * RLEKIT_ERR_UNSUPPORTED, and libtiff keeps its own codec; a statically linked libtiff is not found.
 * With RLEKIT_TIFF_DEBUG=1 in the environment, it prints the outcome, and the reason for a failure. */
rlekit_status rlekit_tiff_register(void);

/* Since libtiff 4.5, each open file may have handlers of its own. */
#if TIFFLIB_VERSION >= 20221213
#define RLEKIT_TIFF_WARN_(tif, ...) TIFFWarningExtR(tif, "rlekit", __VA_ARGS__)
#else
#define RLEKIT_TIFF_WARN_(tif, ...) TIFFWarningExt(TIFFClientdata(tif), "rlekit", __VA_ARGS__)
#endif

#define RLEKIT_TIFF_INIT_(value) (_TIFFmemset(&(value), 0, sizeof(value)), (value).size = sizeof(value))

#if defined(__GNUC__)
#define RLEKIT_TIFF_PER_THREAD_ static __thread
#elif defined(_MSC_VER)
#define RLEKIT_TIFF_PER_THREAD_ static __declspec(thread)
#else
#define RLEKIT_TIFF_PER_THREAD_
#endif

/* ---- Information that libtiff has no function for ---- */

/* The I/O callbacks of a scratch file: a TIFF that stores nothing, which is opened to probe libtiff. */
static inline tmsize_t rlekit_tiff_no_io_(thandle_t file, void *bytes, tmsize_t len)
{
    return (void)file, (void)bytes, len;
}

static inline toff_t rlekit_tiff_no_seek_(thandle_t file, toff_t offset, int whence)
{
    return (void)file, (void)whence, offset;
}

static inline int rlekit_tiff_no_close_(thandle_t file) { return (void)file, 0; }
static inline toff_t rlekit_tiff_no_size_(thandle_t file) { return (void)file, 0; }

#define RLEKIT_TIFF_NO_FILE_                                                                        \
    NULL, rlekit_tiff_no_io_, rlekit_tiff_no_io_, rlekit_tiff_no_seek_, rlekit_tiff_no_close_, \
        rlekit_tiff_no_size_, NULL, NULL

static inline void rlekit_tiff_close_scratch_(TIFF *scratch)
{
    TIFFSetMode(scratch, O_RDONLY);
    TIFFCleanup(scratch);
}

#if TIFFLIB_VERSION >= 20221213
/* Reads a word of libtiff's private struct, counting from the end of the tag methods. Those words include
 * the file's limit on a single allocation. Since libtiff 4.7, the limit on the total and the total so far follow. */
static inline tmsize_t rlekit_tiff_word_(TIFF *tif, size_t index)
{
    tmsize_t word;
    _TIFFmemcpy(&word, (char *)(TIFFAccessTagMethods(tif) + 1) + index * sizeof word, sizeof word);
    return word;
}

/* No libtiff function returns the limits, so set known ones on a scratch file and search for them.
 * Returns the index of the first limit's word, or 0 if they are not found. */
static inline size_t rlekit_tiff_find_limits_(void)
{
    const tmsize_t single = 0x12345678, sum = 0x23456789;
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    /* libtiff keeps the name right after the file's struct, so the search stays within its memory. */
    char name[24 * sizeof(tmsize_t)] = "";
    size_t index = 16;
    TIFF *scratch;

    if (!options)
        return 0;
    _TIFFmemset(name, 'x', sizeof name - 1);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, single);
#if TIFFLIB_VERSION >= 20240911
    TIFFOpenOptionsSetMaxCumulatedMemAlloc(options, sum);
#endif
    scratch = TIFFClientOpenExt(name, "w", RLEKIT_TIFF_NO_FILE_, options);
    TIFFOpenOptionsFree(options);
    if (!scratch)
        return 0;
    while (index > 0 && rlekit_tiff_word_(scratch, index) != single)
        index--;
    if (TIFFLIB_VERSION >= 20240911 && rlekit_tiff_word_(scratch, index + 1) != sum)
        index = 0;
    rlekit_tiff_close_scratch_(scratch);
    return index;
}
#endif

/* Returns NULL if `len` exceeds the limits of the file's TIFFOpenOptions. The twin then calls libtiff. */
static inline uint8_t *rlekit_tiff_allocate_(TIFF *tif, size_t len)
{
#if TIFFLIB_VERSION >= 20221213
    RLEKIT_TIFF_PER_THREAD_ size_t index = 0;
    tmsize_t single, sum;

    if (index == 0 && (index = rlekit_tiff_find_limits_()) == 0)
        return NULL;
    single = rlekit_tiff_word_(tif, index);
    sum = TIFFLIB_VERSION >= 20240911 ? rlekit_tiff_word_(tif, index + 1) : 0;
    if ((single > 0 && (tmsize_t)len > single) ||
        (sum > 0 && (tmsize_t)len > sum - rlekit_tiff_word_(tif, index + 2)))
        return NULL;
#endif
    return (void)tif, (uint8_t *)_TIFFmalloc((tmsize_t)len);
}

/* Makes libtiff restart its codec at the next scanline. Otherwise it would assume that its codec is already
 * partway through the strip of its last call. Decoding 0 bytes of a nonexistent strip resets that state. */
static inline void rlekit_tiff_leave_strip_(TIFF *tif) { TIFFReadFromUserBuffer(tif, UINT32_MAX, NULL, 0, NULL, 0); }

/* ---- Describing a page ---- */

/* How the strips or tiles of the current page are coded. */
typedef struct {
    int is_fax;
    /* Whether the twin must reverse the bits of each coded byte. For fax, an option does that instead. */
    int reverses_bits;
    /* The size of a sample in bytes if its byte order must be swapped; otherwise 1. */
    tmsize_t swapped_len;
    tmsize_t row_len;
    /* One row. For PackBits it is a row of bytes. */
    rlekit_image image;
    rlekit_fax_options fax;
} rlekit_tiff_page_;

static inline uint16_t rlekit_tiff_short_(TIFF *tif, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tif, tag, &value);
    return value;
}

static inline uint32_t rlekit_tiff_long_(TIFF *tif, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tif, tag, &value);
    return value;
}

typedef void (*rlekit_tiff_fill_)(unsigned char *, uint32_t *, uint32_t *, uint32_t);

/* Whether the program has asked libtiff's fax decoder for runs instead of pixels, by setting a
 * FaxFillFunc. To recognise libtiff's default function, read it from a scratch file. */
static inline int rlekit_tiff_wants_runs_(TIFF *tif)
{
    RLEKIT_TIFF_PER_THREAD_ rlekit_tiff_fill_ usual = NULL;
    rlekit_tiff_fill_ fill = NULL;

    if (!usual) {
        TIFF *scratch = TIFFClientOpen("rlekit", "w", RLEKIT_TIFF_NO_FILE_);
        if (!scratch)
            return 1;
        if (TIFFSetField(scratch, TIFFTAG_COMPRESSION, COMPRESSION_CCITTFAX4))
            TIFFGetField(scratch, TIFFTAG_FAXFILLFUNC, &usual);
        rlekit_tiff_close_scratch_(scratch);
    }
    return !TIFFGetField(tif, TIFFTAG_FAXFILLFUNC, &fill) || fill != usual;
}

/* The FaxMode of a fax page; -1 if libtiff lacks the codec. */
static inline int rlekit_tiff_mode_(TIFF *tif)
{
    int mode = -1;
    TIFFGetField(tif, TIFFTAG_FAXMODE, &mode);
    return mode;
}

static inline int rlekit_tiff_is_fax_(uint16_t compression)
{
    return compression == COMPRESSION_CCITTRLE || compression == COMPRESSION_CCITTRLEW ||
           compression == COMPRESSION_CCITTFAX3 || compression == COMPRESSION_CCITTFAX4;
}

/* Returns 0 if the page does not have 1-bit pixels, or if the program has set an unusual FaxMode. */
static inline int rlekit_tiff_describe_fax_(TIFF *tif, uint16_t compression, int is_input, rlekit_tiff_page_ *page)
{
    int mode = rlekit_tiff_mode_(tif), usual_mode = FAXMODE_NORTC;
    rlekit_fax_tiff_tags tags;

    if (compression == COMPRESSION_CCITTRLE)
        usual_mode |= FAXMODE_NOEOL | FAXMODE_BYTEALIGN;
    if (compression == COMPRESSION_CCITTRLEW)
        usual_mode |= FAXMODE_NOEOL | FAXMODE_WORDALIGN;
    /* libtiff 4.7.1 and later set this themselves after a short strip. We read rows with EOLs or without. */
    if (compression == COMPRESSION_CCITTFAX3 && is_input)
        mode &= ~FAXMODE_NOEOL;
    page->image.width = rlekit_tiff_long_(tif, TIFFIsTiled(tif) ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH);
    if (mode != usual_mode || rlekit_tiff_short_(tif, TIFFTAG_BITSPERSAMPLE) != 1 ||
        (size_t)page->row_len != (page->image.width + 7) / 8)
        return 0;

    RLEKIT_TIFF_INIT_(tags);
    tags.compression = compression;
    tags.fill_order = rlekit_tiff_short_(tif, TIFFTAG_FILLORDER);
    if (compression == COMPRESSION_CCITTFAX3) {
        TIFFGetField(tif, TIFFTAG_GROUP3OPTIONS, &tags.t4_options);
        TIFFGetField(tif, TIFFTAG_YRESOLUTION, &tags.y_resolution);
        tags.resolution_unit = rlekit_tiff_short_(tif, TIFFTAG_RESOLUTIONUNIT);
    }
    return rlekit_fax_options_from_tiff(&page->fax, &tags) == RLEKIT_OK &&
           rlekit_fax_work_size(&page->image) > 0;
}

static inline int rlekit_tiff_describe_packbits_(TIFF *tif, rlekit_tiff_page_ *page)
{
    uint16_t bits = rlekit_tiff_short_(tif, TIFFTAG_BITSPERSAMPLE);

    page->image.width = (size_t)page->row_len;
    page->reverses_bits = rlekit_tiff_short_(tif, TIFFTAG_FILLORDER) == FILLORDER_LSB2MSB;
    if (!TIFFIsByteSwapped(tif) || bits <= 8)
        return 1;
    if (bits == 16 || bits == 24 || bits == 32 || bits == 64)
        page->swapped_len = bits / 8;
    /* libtiff swaps each half of a complex number. */
    return bits <= 64 && rlekit_tiff_short_(tif, TIFFTAG_SAMPLEFORMAT) < SAMPLEFORMAT_COMPLEXINT;
}

/* Fills `page`. Returns 0 if libtiff must handle the page, which includes any page that it would reject. */
static inline int rlekit_tiff_describe_(TIFF *tif, int is_tiled, int is_input, rlekit_tiff_page_ *page)
{
    uint16_t compression = COMPRESSION_NONE;

    TIFFGetField(tif, TIFFTAG_COMPRESSION, &compression);
    _TIFFmemset(page, 0, sizeof *page);
    page->is_fax = rlekit_tiff_is_fax_(compression);
    if (!(page->is_fax || compression == COMPRESSION_PACKBITS) || !TIFFIsMSB2LSB(tif) ||
        !TIFFIsTiled(tif) != !is_tiled || rlekit_tiff_long_(tif, TIFFTAG_IMAGEWIDTH) == 0)
        return 0;
    page->image.size = sizeof page->image;
    page->fax.size = sizeof page->fax;
    page->image.height = 1;
    page->swapped_len = 1;
    page->row_len = is_tiled ? TIFFTileRowSize(tif) : TIFFScanlineSize(tif);
    return page->row_len > 0 && (page->is_fax ? rlekit_tiff_describe_fax_(tif, compression, is_input, page)
                                              : rlekit_tiff_describe_packbits_(tif, page));
}

/* As rlekit_tiff_describe_, for a page that is to be read. */
static inline int rlekit_tiff_describe_input_(TIFF *tif, int is_tiled, rlekit_tiff_page_ *page)
{
    if (TIFFGetMode(tif) == O_WRONLY || !rlekit_tiff_describe_(tif, is_tiled, 1, page))
        return 0;
    page->fax.flags |= RLEKIT_SALVAGE;
    return !page->is_fax || !rlekit_tiff_wants_runs_(tif);
}

static inline void rlekit_tiff_swap_(const rlekit_tiff_page_ *page, void *samples, tmsize_t len)
{
    switch (page->swapped_len) {
    case 2: TIFFSwabArrayOfShort((uint16_t *)samples, len / 2); break;
    case 3: TIFFSwabArrayOfTriples((uint8_t *)samples, len / 3); break;
    case 4: TIFFSwabArrayOfLong((uint32_t *)samples, len / 4); break;
    case 8: TIFFSwabArrayOfLong8((uint64_t *)samples, len / 8); break;
    default: break;
    }
}

/* The rows in each strip but the last. */
static inline uint32_t rlekit_tiff_rows_per_strip_(TIFF *tif)
{
    uint32_t rows = rlekit_tiff_long_(tif, TIFFTAG_ROWSPERSTRIP);
    uint32_t height = rlekit_tiff_long_(tif, TIFFTAG_IMAGELENGTH);
    return rows < height ? rows : height;
}

/* The rows of one strip; 0 if there is no such strip. */
static inline uint32_t rlekit_tiff_strip_rows_(TIFF *tif, uint32_t strip)
{
    uint32_t rows = rlekit_tiff_rows_per_strip_(tif), below;
    uint32_t height = rlekit_tiff_long_(tif, TIFFTAG_IMAGELENGTH);

    if (rows == 0 || strip >= TIFFNumberOfStrips(tif))
        return 0;
    below = height - strip % ((height - 1) / rows + 1) * rows;
    return below < rows ? below : rows;
}

/* ---- Reading strips and tiles ---- */

static inline uint64_t rlekit_tiff_piece_len_(TIFF *tif)
{
    return TIFFIsTiled(tif) ? TIFFTileSize64(tif) : TIFFStripSize64(tif);
}

/* The number of bytes that a read returns. `size` is the caller's limit, or -1 for none. */
static inline tmsize_t rlekit_tiff_wanted_len_(TIFF *tif, int is_tiled, uint32_t index, tmsize_t size)
{
    uint32_t rows = is_tiled ? 0 : rlekit_tiff_strip_rows_(tif, index);
    tmsize_t len = rows > 0 ? TIFFVStripSize(tif, rows) : 0;

    if (is_tiled && index < TIFFNumberOfTiles(tif))
        len = TIFFTileSize(tif);
    return size != -1 && size < len ? size : len;
}

/* Whether libtiff reads a strip or tile faster. A twin reads a dozen tags and copies the coded bytes.
 * That overhead dominates on a page of many tiny strips, and on a strip whose byte count is far too large. */
static inline int rlekit_tiff_is_quicker_(TIFF *tif, uint32_t index, uint16_t compression)
{
    uint64_t count = TIFFGetStrileByteCount(tif, index);

    if (count < (compression == COMPRESSION_PACKBITS ? 1024u : 32u))
        return (TIFFIsTiled(tif) ? TIFFNumberOfTiles(tif) : TIFFNumberOfStrips(tif)) >= 64;
    return count > 256 && (count - 256) / 10 > rlekit_tiff_piece_len_(tif);
}

/* Allocates `extra` bytes, followed by the coded bytes of a strip or tile, which it reads from the file.
 * Returns NULL if the file does not hold them all, or if there is no memory. */
static inline uint8_t *rlekit_tiff_load_(TIFF *tif, const rlekit_tiff_page_ *page, uint32_t index,
                                         size_t extra, size_t *len)
{
    uint64_t count = TIFFGetStrileByteCount(tif, index);
    tmsize_t wanted, read;
    uint8_t *memory;

    /* No coding needs more than this. Without the cap, each strip could cost a read of the whole file. */
    if (count > 4096 && (count - 4096) / 10 > rlekit_tiff_piece_len_(tif))
        count = 10 * rlekit_tiff_piece_len_(tif) + 4096;
    /* Asking for the file's length takes a system call, so only a large claim is checked beforehand. */
    if (count == 0 || count > SIZE_MAX / 4 || (count > 1 << 16 && count > TIFFGetSizeProc(tif)(TIFFClientdata(tif))))
        return NULL;
    wanted = (tmsize_t)count;
    memory = rlekit_tiff_allocate_(tif, extra + (size_t)count);
    if (!memory)
        return NULL;
    read = TIFFIsTiled(tif) ? TIFFReadRawTile(tif, index, memory + extra, wanted)
                            : TIFFReadRawStrip(tif, index, memory + extra, wanted);
    if (read != wanted) {
        _TIFFfree(memory);
        return NULL;
    }
    if (page->reverses_bits)
        TIFFReverseBits(memory + extra, wanted);
    *len = (size_t)count;
    return memory;
}

/* Whether libtiff must decide the return value for a strip that ends early. Every version accepts a T.6
 * strip that ends after a complete row. On other short strips the versions differ. */
static inline int rlekit_tiff_needs_verdict_(const rlekit_tiff_page_ *page, const rlekit_report *report)
{
    return (report->repairs & RLEKIT_REPAIR_SHORT) &&
           !(page->is_fax && page->fax.coding == RLEKIT_FAX_G4 && report->rows > 1);
}

/* Warns in the same cases as libtiff: when pixels are missing, or when a row has too many. */
static inline void rlekit_tiff_warn_(TIFF *tif, uint32_t index, const rlekit_report *report)
{
    const char *piece = TIFFIsTiled(tif) ? "tile" : "strip";

    if (report->damage_row != SIZE_MAX)
        RLEKIT_TIFF_WARN_(tif, "Data is lost from line %lu of %s %lu on; %lu rows are damaged%s",
                          (unsigned long)report->damage_row, piece, (unsigned long)index,
                          (unsigned long)report->damaged_rows,
                          report->repairs & RLEKIT_REPAIR_SHORT ? ", and the last are missing" : "");
    else if (report->repairs & RLEKIT_REPAIR_CLIPPED)
        RLEKIT_TIFF_WARN_(tif, "Discarding pixels past the end of a row of %s %lu", piece,
                          (unsigned long)index);
}

/* Decodes the first `len` bytes of a strip or tile. Returns 0 on failure, without any message. */
static inline int rlekit_tiff_decode_(TIFF *tif, const rlekit_tiff_page_ *page, uint32_t index,
                                      void *buf, tmsize_t len, rlekit_report *report)
{
    rlekit_image image = page->image;
    size_t work_len = page->is_fax ? rlekit_fax_work_size(&image) : 0, coded_len, written;
    uint8_t *work, *dst = (uint8_t *)buf;
    rlekit_status status;

    if (len <= 0 || len % (page->is_fax ? page->row_len : page->swapped_len) != 0)
        return 0;
    work = rlekit_tiff_load_(tif, page, index, work_len, &coded_len);
    if (!work)
        return 0;
    RLEKIT_TIFF_INIT_(*report);
    image.height = (size_t)(len / page->row_len);
    status = page->is_fax ? rlekit_fax_decode(work + work_len, coded_len, dst, (size_t)len, &written,
                                              &image, &page->fax, work, work_len, report)
                          : rlekit_packbits_decode_exact(work, coded_len, dst, (size_t)len, &written,
                                                         RLEKIT_SALVAGE, report);
    _TIFFfree(work);
    rlekit_tiff_swap_(page, buf, len);
    return status == RLEKIT_OK;
}

/* While reading T.4, libtiff may switch its FaxMode to "no EOLs", which gives wrong pixels. Call this after
 * libtiff has read in the usual mode. It returns whether that switch happened, and restores the mode. */
static inline int rlekit_tiff_has_lost_eols_(TIFF *tif, uint16_t compression)
{
    return compression == COMPRESSION_CCITTFAX3 && rlekit_tiff_mode_(tif) != FAXMODE_NORTC &&
           TIFFSetField(tif, TIFFTAG_FAXMODE, FAXMODE_NORTC);
}

static inline int rlekit_tiff_goes_first_(TIFF *tif, uint32_t index, uint16_t compression)
{
    return rlekit_tiff_is_quicker_(tif, index, compression) &&
           (compression != COMPRESSION_CCITTFAX3 || rlekit_tiff_mode_(tif) == FAXMODE_NORTC);
}

static inline tmsize_t rlekit_tiff_read_(TIFF *tif, int is_tiled, uint32_t index, void *buf,
                                         tmsize_t size)
{
    tmsize_t (*by_libtiff)(TIFF *, uint32_t, void *, tmsize_t) =
        is_tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
    uint16_t compression = rlekit_tiff_short_(tif, TIFFTAG_COMPRESSION);
    rlekit_tiff_page_ page;
    rlekit_report report;
    tmsize_t len, result;

    if (!TIFFIsTiled(tif) == !is_tiled && rlekit_tiff_goes_first_(tif, index, compression)) {
        /* libtiff writes neither pad bits nor missing rows. */
        if (rlekit_tiff_is_fax_(compression) && (len = rlekit_tiff_wanted_len_(tif, is_tiled, index, size)) > 0)
            _TIFFmemset(buf, 0, len);
        result = by_libtiff(tif, index, buf, size);
        if (!rlekit_tiff_has_lost_eols_(tif, compression) && result >= 0)
            return result;
    }
    if (!rlekit_tiff_describe_input_(tif, is_tiled, &page))
        return by_libtiff(tif, index, buf, size);
    len = rlekit_tiff_wanted_len_(tif, is_tiled, index, size);
    if (!rlekit_tiff_decode_(tif, &page, index, buf, len, &report))
        return by_libtiff(tif, index, buf, size);
    if (!rlekit_tiff_needs_verdict_(&page, &report)) {
        rlekit_tiff_warn_(tif, index, &report);
        return len;
    }
    /* Let libtiff decide whether the short strip is an error, then restore the rows that rlekit recovered. */
    result = by_libtiff(tif, index, buf, size);
    if (rlekit_tiff_decode_(tif, &page, index, buf, len, &report))
        rlekit_tiff_warn_(tif, index, &report);
    return result;
}

static inline tmsize_t rlekit_TIFFReadEncodedStrip(TIFF *tif, uint32_t strip, void *buf, tmsize_t size)
{
    return rlekit_tiff_read_(tif, 0, strip, buf, size);
}

static inline tmsize_t rlekit_TIFFReadEncodedTile(TIFF *tif, uint32_t tile, void *buf, tmsize_t size)
{
    return rlekit_tiff_read_(tif, 1, tile, buf, size);
}

/* ---- Reading scanlines ---- */

/* A strip that is partly read. The fax decoder's state follows it in memory, then a spare row, then
 * the coded bytes. */
typedef struct {
    rlekit_tiff_page_ page;
    uint64_t directory;
    uint32_t strip, first_row, next_row, end_row;
    /* The next row for libtiff to read in rlekit_tiff_judge_row_; UINT32_MAX until that is first called. */
    uint32_t next_judged;
    uint16_t sample;
    size_t state_len, coded_len, used;
    rlekit_row_decoder packbits;
    rlekit_report report;
} rlekit_tiff_cursor_;

/* The number is the struct's version, because code built with different releases may share one TIFF. */
#define RLEKIT_TIFF_CURSOR_NAME_ "rlekit cursor 2"

static inline void rlekit_tiff_drop_cursor_(TIFF *tif)
{
    void *cursor = tif ? TIFFGetClientInfo(tif, RLEKIT_TIFF_CURSOR_NAME_) : NULL;

    if (cursor) {
        TIFFSetClientInfo(tif, NULL, RLEKIT_TIFF_CURSOR_NAME_);
        _TIFFfree(cursor);
    }
}

/* Starts reading the strip that holds `row`. Returns NULL if libtiff must read it. */
static inline rlekit_tiff_cursor_ *rlekit_tiff_new_cursor_(TIFF *tif, uint32_t row, uint16_t sample)
{
    rlekit_tiff_cursor_ start, *cursor;
    rlekit_status status;

    rlekit_tiff_drop_cursor_(tif);
    /* In a file that is being written, the strip could change between two rows. */
    if (TIFFGetMode(tif) != O_RDONLY || !rlekit_tiff_describe_input_(tif, 0, &start.page) ||
        row >= rlekit_tiff_long_(tif, TIFFTAG_IMAGELENGTH) || rlekit_tiff_rows_per_strip_(tif) == 0)
        return NULL;
    if (rlekit_tiff_short_(tif, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE &&
        sample >= rlekit_tiff_short_(tif, TIFFTAG_SAMPLESPERPIXEL))
        return NULL;
    start.directory = TIFFCurrentDirOffset(tif);
    start.sample = sample;
    start.strip = TIFFComputeStrip(tif, row, sample);
    start.first_row = start.next_row = row - row % rlekit_tiff_rows_per_strip_(tif);
    start.next_judged = UINT32_MAX;
    start.page.image.height = rlekit_tiff_strip_rows_(tif, start.strip);
    start.end_row = start.next_row + (uint32_t)start.page.image.height;
    start.state_len = start.page.is_fax ? rlekit_fax_state_size(&start.page.image) : 0;
    start.used = 0;
    RLEKIT_TIFF_INIT_(start.report);
    cursor = (rlekit_tiff_cursor_ *)(void *)rlekit_tiff_load_(
        tif, &start.page, start.strip, sizeof start + start.state_len + (size_t)start.page.row_len, &start.coded_len);
    if (!cursor)
        return NULL;
    _TIFFmemcpy(cursor, &start, sizeof start);
    status = start.page.is_fax
                 ? rlekit_fax_decoder_init(cursor + 1, start.state_len, &start.page.image, &start.page.fax)
                 : rlekit_row_decoder_init(&cursor->packbits, sizeof cursor->packbits,
                                           RLEKIT_CODEC_PACKBITS, &start.page.image, RLEKIT_SALVAGE);
    TIFFSetClientInfo(tif, cursor, RLEKIT_TIFF_CURSOR_NAME_);
    if (status == RLEKIT_OK)
        return cursor;
    rlekit_tiff_drop_cursor_(tif);
    return NULL;
}

/* Decodes the cursor's next row, and returns whether the strip really has that row. */
static inline int rlekit_tiff_next_row_(TIFF *tif, rlekit_tiff_cursor_ *cursor, uint8_t *dst)
{
    const uint8_t *src = (const uint8_t *)(cursor + 1) + cursor->state_len + cursor->page.row_len + cursor->used;
    size_t src_len = cursor->coded_len - cursor->used, row_len = (size_t)cursor->page.row_len, used;
    rlekit_report *report = &cursor->report;
    int was_sound = report->repair_count == 0 ||
                    (report->damage_row == SIZE_MAX && !(report->repairs & RLEKIT_REPAIR_CLIPPED));
    uint32_t step;
    rlekit_status status =
        cursor->page.is_fax
            ? rlekit_fax_decoder_push(cursor + 1, cursor->state_len, src, src_len, &used, 1, dst,
                                      row_len, &step, report)
            : rlekit_row_decoder_push(&cursor->packbits, src, src_len, &used, 1, dst, row_len, &step,
                                      report);

    cursor->used += used;
    cursor->next_row++;
    if (status == RLEKIT_OK && was_sound)
        rlekit_tiff_warn_(tif, cursor->strip, report);
    if (step != RLEKIT_STEP_ROW)
        _TIFFmemset(dst, 0, cursor->page.row_len);
    rlekit_tiff_swap_(&cursor->page, dst, cursor->page.row_len);
    /* A truncated row is reported as a damaged row that reaches the end of the strip. */
    return status == RLEKIT_OK && !(report->repairs & RLEKIT_REPAIR_SHORT) &&
           !(report->damaged_streak > 0 && report->src_used + 2 >= cursor->coded_len);
}

/* Returns libtiff's own result for a row that the strip lacks. libtiff must read the earlier rows first. */
static inline int rlekit_tiff_judge_row_(TIFF *tif, rlekit_tiff_cursor_ *cursor, uint32_t row)
{
    uint8_t *spare = (uint8_t *)(cursor + 1) + cursor->state_len;
    int verdict = -1;

    if (cursor->next_judged != TIFFCurrentRow(tif) || cursor->next_judged > row || cursor->strip != TIFFCurrentStrip(tif)) {
        rlekit_tiff_leave_strip_(tif);
        cursor->next_judged = cursor->first_row;
    }
    while (cursor->next_judged <= row)
        verdict = TIFFReadScanline(tif, spare, cursor->next_judged++, cursor->sample);
    return verdict;
}

/* Lets libtiff read the row, if libtiff is faster on this strip and can read this row next.
 * Returns whether libtiff has read it successfully. */
static inline int rlekit_tiff_row_by_libtiff_(TIFF *tif, void *buf, uint32_t row, uint16_t sample)
{
    uint16_t compression = rlekit_tiff_short_(tif, TIFFTAG_COMPRESSION);
    uint32_t rows = rlekit_tiff_long_(tif, TIFFTAG_ROWSPERSTRIP), strip;

    if (TIFFIsTiled(tif) || rows == 0 || sample != 0 || !rlekit_tiff_goes_first_(tif, strip = row / rows, compression))
        return 0;
    if (row % rows == 0 ? strip == TIFFCurrentStrip(tif) : strip != TIFFCurrentStrip(tif) || row != TIFFCurrentRow(tif))
        return 0;
    if (rlekit_tiff_is_fax_(compression))
        _TIFFmemset(buf, 0, TIFFScanlineSize(tif));
    return (TIFFReadScanline(tif, buf, row, 0) > 0) & !rlekit_tiff_has_lost_eols_(tif, compression);
}

/* Unlike TIFFReadScanline, this accepts the rows of a compressed strip in any order. */
static inline int rlekit_TIFFReadScanline(TIFF *tif, void *buf, uint32_t row, uint16_t sample)
{
    rlekit_tiff_cursor_ *cursor = (rlekit_tiff_cursor_ *)TIFFGetClientInfo(tif, RLEKIT_TIFF_CURSOR_NAME_);
    int is_held = 0, result;

    if (!cursor && rlekit_tiff_row_by_libtiff_(tif, buf, row, sample))
        return 1;
    if (!cursor || row < cursor->next_row || row >= cursor->end_row || sample != cursor->sample ||
        TIFFCurrentDirOffset(tif) != cursor->directory)
        cursor = rlekit_tiff_new_cursor_(tif, row, sample);
    if (!cursor)
        return TIFFReadScanline(tif, buf, row, sample);
    while (cursor->next_row <= row)
        is_held = rlekit_tiff_next_row_(tif, cursor, (uint8_t *)buf);
    result = is_held ? 1 : rlekit_tiff_judge_row_(tif, cursor, row);
    if (cursor->next_row >= cursor->end_row)
        rlekit_tiff_drop_cursor_(tif);
    return result;
}

#ifdef __cplusplus
/* In C++, libtiff gives `sample` a default. */
static inline int rlekit_TIFFReadScanline(TIFF *tif, void *buf, uint32_t row, uint16_t sample = 0);
#endif

static inline void rlekit_TIFFCleanup(TIFF *tif)
{
    rlekit_tiff_drop_cursor_(tif);
    TIFFCleanup(tif);
}

static inline void rlekit_TIFFClose(TIFF *tif)
{
    rlekit_tiff_drop_cursor_(tif);
    TIFFClose(tif);
}

/* ---- Writing ---- */

/* Encodes `len` bytes of whole rows into new memory, after `*skip` bytes of workspace. Returns NULL on
 * failure. */
static inline uint8_t *rlekit_tiff_encode_(TIFF *tif, const rlekit_tiff_page_ *page, const void *data,
                                           tmsize_t len, size_t *skip, size_t *coded_len)
{
    const uint8_t *src = (const uint8_t *)data;
    rlekit_image image = page->image;
    rlekit_status status = RLEKIT_ERR_DST_TOO_SMALL;
    size_t bound, cap;
    int attempt;

    image.height = (size_t)(len / page->row_len);
    bound = page->is_fax ? rlekit_fax_bound(&image) : rlekit_packbits_rows_bound(&image);
    *skip = page->is_fax ? rlekit_fax_work_size(&image) : 0;
    /* The fax bound is 7 times the input, which only noise approaches. So try a smaller buffer first. */
    for (attempt = 0; attempt < 2 && status == RLEKIT_ERR_DST_TOO_SMALL; attempt++) {
        uint8_t *memory;
        cap = page->is_fax && attempt == 0 ? bound / 6 : bound;
        memory = cap > 0 && cap < SIZE_MAX / 4 ? rlekit_tiff_allocate_(tif, *skip + cap) : NULL;
        if (!memory)
            break;
        status = page->is_fax ? rlekit_fax_encode(src, (size_t)len, memory + *skip, cap, coded_len,
                                                  &image, &page->fax, memory, *skip)
                              : rlekit_packbits_encode_rows(src, (size_t)len, memory, cap, coded_len, &image);
        if (status == RLEKIT_OK)
            return memory;
        _TIFFfree(memory);
    }
    return NULL;
}

static inline tmsize_t rlekit_tiff_write_(TIFF *tif, int is_tiled, uint32_t index, void *data,
                                          tmsize_t size)
{
    tmsize_t (*by_libtiff)(TIFF *, uint32_t, void *, tmsize_t) =
        is_tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip;
    rlekit_tiff_page_ page;
    size_t skip, coded_len;
    tmsize_t len = size, written = -1;
    uint8_t *memory;

    /* libtiff encodes so small an input in less time than the twin needs to read the tags. */
    if (size > 0 && size < 1024)
        return by_libtiff(tif, index, data, size);
    /* A raw write would add to a strip that has data, where an encoded one replaces it. */
    if (TIFFGetMode(tif) != O_RDWR || !rlekit_tiff_describe_(tif, is_tiled, 0, &page) ||
        TIFFGetStrileOffset(tif, index) != 0 || TIFFGetStrileByteCount(tif, index) != 0)
        return by_libtiff(tif, index, data, size);
    if (is_tiled && (len < 1 || len > TIFFTileSize(tif)))
        len = TIFFTileSize(tif);
    if (len <= 0 || len % page.row_len != 0)
        return by_libtiff(tif, index, data, size);

    /* libtiff too leaves the caller's samples in the file's byte order. */
    rlekit_tiff_swap_(&page, data, len);
    memory = rlekit_tiff_encode_(tif, &page, data, len, &skip, &coded_len);
    if (!memory) {
        rlekit_tiff_swap_(&page, data, len);
        return by_libtiff(tif, index, data, size);
    }
    if (page.reverses_bits)
        TIFFReverseBits(memory, (tmsize_t)coded_len);
    /* Rows from TIFFWriteScanline may still be waiting, and belong to another strip. */
    if (TIFFFlushData(tif))
        written = is_tiled ? TIFFWriteRawTile(tif, index, memory + skip, (tmsize_t)coded_len)
                           : TIFFWriteRawStrip(tif, index, memory + skip, (tmsize_t)coded_len);
    _TIFFfree(memory);
    if (!is_tiled)
        rlekit_tiff_leave_strip_(tif);
    return written < 0 ? -1 : len;
}

static inline tmsize_t rlekit_TIFFWriteEncodedStrip(TIFF *tif, uint32_t strip, void *data, tmsize_t cc)
{
    return rlekit_tiff_write_(tif, 0, strip, data, cc);
}

static inline tmsize_t rlekit_TIFFWriteEncodedTile(TIFF *tif, uint32_t tile, void *data, tmsize_t cc)
{
    return rlekit_tiff_write_(tif, 1, tile, data, cc);
}

#ifdef RLEKIT_TIFF_REPLACE
#define TIFFReadEncodedStrip rlekit_TIFFReadEncodedStrip
#define TIFFReadEncodedTile rlekit_TIFFReadEncodedTile
#define TIFFWriteEncodedStrip rlekit_TIFFWriteEncodedStrip
#define TIFFWriteEncodedTile rlekit_TIFFWriteEncodedTile
#define TIFFClose rlekit_TIFFClose
#define TIFFCleanup rlekit_TIFFCleanup
#define TIFFReadScanline rlekit_TIFFReadScanline
#endif

#endif /* RLEKIT_TIFF_H */
