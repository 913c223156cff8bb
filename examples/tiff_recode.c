/* Rewrites every page of a TIFF file with one of rlekit's codecs. See docs/tiff.md.
 *
 *   cc -Iinclude examples/tiff_recode.c target/dist/librlekit.a -ltiff -o tiff_recode
 *
 * The standard compressions go through the twins of rlekit_tiff.h. The private ones go through
 * libtiff's raw calls, and their calls to rlekit are in tiff_recode/codecs.h.
 */
#define _POSIX_C_SOURCE 200809L

#include "tiff_recode/codecs.h"
#include "tiff_recode/support.h"
#include "tiff_recode/tags.h"
#include <rlekit_tiff.h>

static const char usage[] =
    "usage: tiff_recode [--from CODEC:NUMBER] CODEC[:NUMBER] INPUT OUTPUT\n"
    "  none, packbits, mh, g3, g3-2d and g4 make a file that any reader opens.\n"
    "  mespotine, mod2 and raster need a private Compression NUMBER from 32768 to 65535;\n"
    "  --from says which of them that number stands for in INPUT.\n";

struct job {
    TIFF *in, *out;
    struct codec private_input; /* from --from; all zero without it */
    struct codec output;
    unsigned page;     /* from 1 */
    int is_incomplete; /* whether part of the input could not be read */
};

/* The exit status when the output lacks part of the input. */
#define INCOMPLETE 3

static struct codec parse_codec(const char *text)
{
    size_t name_len = strcspn(text, ":");
    const struct codec *named = codec_by_name(text, name_len);
    struct codec codec;
    unsigned long number;
    char *end;

    if (!named)
        fail("unknown codec '%s'\n%s", text, usage);
    codec = *named;
    if (codec.compression != PRIVATE) {
        if (text[name_len] == ':')
            fail("%s has a standard Compression number, and takes no other", codec.name);
        return codec;
    }
    number = text[name_len] == ':' ? strtoul(text + name_len + 1, &end, 10) : 0;
    if (number < 32768 || number > 65535 || *end != '\0')
        fail("%s needs a number from 32768 to 65535, as in %s:65000", codec.name, codec.name);
    codec.compression = (uint16_t)number;
    if (TIFFFindCODEC(codec.compression))
        fail("Compression %lu is taken by %s", number, TIFFFindCODEC(codec.compression)->name);
    return codec;
}

/* Whether the current page has the private compression that --from names. */
static int is_private(const struct job *job)
{
    uint16_t compression = short_tag(job->in, TIFFTAG_COMPRESSION);

    if (job->private_input.name && compression == job->private_input.compression)
        return 1;
    if (!TIFFIsCODECConfigured(compression))
        fail("page %u has the unknown Compression %u; for one of ours, add --from CODEC:%u",
             job->page, compression, compression);
    return 0;
}

static const char *piece_name(TIFF *tiff)
{
    return TIFFIsTiled(tiff) ? "tile" : "strip";
}

/* The shape of one strip or tile of the current page. */
static rlekit_image piece_shape(TIFF *tiff, uint32_t index)
{
    rlekit_image image = {.size = sizeof image};
    int is_planar = short_tag(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;

    if (TIFFIsTiled(tiff)) {
        image.width = long_tag(tiff, TIFFTAG_TILEWIDTH);
        image.height = long_tag(tiff, TIFFTAG_TILELENGTH);
    } else {
        uint32_t height = long_tag(tiff, TIFFTAG_IMAGELENGTH);
        uint32_t rows = long_tag(tiff, TIFFTAG_ROWSPERSTRIP), top;
        if (rows == 0 || rows > height)
            rows = height;
        top = index % ((height - 1) / rows + 1) * rows;
        image.width = long_tag(tiff, TIFFTAG_IMAGEWIDTH);
        image.height = height - top < rows ? height - top : rows;
    }
    image.channels = is_planar ? 1 : short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL);
    image.bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE);

    /* Subsampled YCbCr comes in blocks of pixels: take each row of blocks as a row of bytes. */
    if (!is_planar && short_tag(tiff, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_YCBCR) {
        uint16_t across, down;
        TIFFGetFieldDefaulted(tiff, TIFFTAG_YCBCRSUBSAMPLING, &across, &down);
        if (across * down > 1) {
            size_t rows = (image.height - 1) / down + 1;
            tmsize_t len = TIFFIsTiled(tiff) ? TIFFTileSize(tiff) : TIFFVStripSize(tiff, image.height);
            return byte_rows((size_t)len / rows, rows);
        }
    }
    return image;
}

/* FillOrder 2 reverses the bits of each coded byte, whatever the codec. */
static void apply_fill_order(TIFF *tiff, struct bytes coded)
{
    if (short_tag(tiff, TIFFTAG_FILLORDER) == FILLORDER_LSB2MSB)
        TIFFReverseBits(coded.data, (tmsize_t)coded.len);
}

/* The encoded calls have samples in this machine's byte order, and the raw ones in the file's. */
static void apply_byte_order(TIFF *tiff, struct bytes pixels)
{
    tmsize_t len = (tmsize_t)pixels.len;
    uint16_t bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE);

    if (short_tag(tiff, TIFFTAG_SAMPLEFORMAT) >= SAMPLEFORMAT_COMPLEXINT)
        bits /= 2;
    switch (TIFFIsByteSwapped(tiff) ? bits : 0) {
    case 16: TIFFSwabArrayOfShort((uint16_t *)pixels.data, len / 2); break;
    case 24: TIFFSwabArrayOfTriples(pixels.data, len / 3); break;
    case 32: TIFFSwabArrayOfLong((uint32_t *)pixels.data, len / 4); break;
    case 64: TIFFSwabArrayOfLong8((uint64_t *)pixels.data, len / 8); break;
    }
}

/* libtiff 4.7.1 and later take a T.4 strip that ends early for a success, and only change the mode. */
static int has_run_out(TIFF *tiff)
{
    int mode = 0;

    return short_tag(tiff, TIFFTAG_COMPRESSION) == COMPRESSION_CCITTFAX3 &&
           TIFFGetField(tiff, TIFFTAG_FAXMODE, &mode) && (mode & FAXMODE_NOEOL) &&
           TIFFSetField(tiff, TIFFTAG_FAXMODE, mode & ~FAXMODE_NOEOL);
}

/* A strip or tile that fails leaves what was recovered of it, and zeros. */
static void read_standard(struct job *job, uint32_t index, struct bytes pixels)
{
    tmsize_t len = (tmsize_t)pixels.len;
    tmsize_t read = TIFFIsTiled(job->in) ? rlekit_TIFFReadEncodedTile(job->in, index, pixels.data, len)
                                         : rlekit_TIFFReadEncodedStrip(job->in, index, pixels.data, len);
    size_t zeros = 0;

    if (!has_run_out(job->in) && read == len)
        return;
    while (zeros < pixels.len && pixels.data[zeros] == 0)
        zeros++;
    if (zeros == pixels.len)
        fail("page %u: cannot decode %s %u", job->page, piece_name(job->in), index);
    warn("page %u: only part of %s %u is kept", job->page, piece_name(job->in), index);
    job->is_incomplete = 1;
}

static void read_private(const struct job *job, uint32_t index, struct piece *piece)
{
    struct bytes coded = allocate(TIFFGetStrileByteCount(job->in, index));
    tmsize_t len = (tmsize_t)coded.len;
    rlekit_status status;

    if (len != (TIFFIsTiled(job->in) ? TIFFReadRawTile(job->in, index, coded.data, len)
                                     : TIFFReadRawStrip(job->in, index, coded.data, len)))
        fail("page %u: cannot read %s %u", job->page, piece_name(job->in), index);
    apply_fill_order(job->in, coded);
    status = job->private_input.decode(coded, piece);
    if (status != RLEKIT_OK)
        fail("page %u, %s %u, as %s: %s", job->page, piece_name(job->in), index,
             job->private_input.name, rlekit_status_message(status));
    apply_byte_order(job->in, piece->pixels);
    free(coded.data);
}

static tmsize_t write_standard(TIFF *out, uint32_t index, struct bytes pixels)
{
    tmsize_t len = (tmsize_t)pixels.len;

    return TIFFIsTiled(out) ? rlekit_TIFFWriteEncodedTile(out, index, pixels.data, len)
                            : rlekit_TIFFWriteEncodedStrip(out, index, pixels.data, len);
}

static tmsize_t write_private(const struct job *job, uint32_t index, const struct piece *piece)
{
    struct bytes coded;
    rlekit_status status;
    tmsize_t len;

    apply_byte_order(job->out, piece->pixels);
    status = job->output.encode(piece, &coded);
    if (status != RLEKIT_OK)
        fail("page %u, %s %u: %s", job->page, piece_name(job->out), index,
             rlekit_status_message(status));
    apply_fill_order(job->out, coded);
    len = TIFFIsTiled(job->out) ? TIFFWriteRawTile(job->out, index, coded.data, (tmsize_t)coded.len)
                                : TIFFWriteRawStrip(job->out, index, coded.data, (tmsize_t)coded.len);
    free(coded.data);
    return len;
}

static void check_page(const struct job *job)
{
    int is_bilevel = short_tag(job->in, TIFFTAG_BITSPERSAMPLE) == 1 &&
                     short_tag(job->in, TIFFTAG_SAMPLESPERPIXEL) == 1;
    uint16_t photometric = short_tag(job->in, TIFFTAG_PHOTOMETRIC);

    if (job->output.is_fax && !is_bilevel)
        fail("page %u is not black and white, as %s needs", job->page, job->output.name);
    if (photometric == PHOTOMETRIC_LOGL || photometric == PHOTOMETRIC_LOGLUV)
        fail("page %u has LogLuv pixels, which only their own compression holds", job->page);
    if (long_tag(job->in, TIFFTAG_IMAGEDEPTH) > 1)
        fail("page %u is a volume", job->page);
}

static void recode_page(struct job *job)
{
    int has_private_input = is_private(job);
    uint32_t count = TIFFIsTiled(job->in) ? TIFFNumberOfTiles(job->in) : TIFFNumberOfStrips(job->in);
    uint32_t index;

    check_page(job);
    TIFFSetField(job->out, TIFFTAG_COMPRESSION, job->output.compression);
    if (job->output.compression == COMPRESSION_CCITTFAX3)
        TIFFSetField(job->out, TIFFTAG_GROUP3OPTIONS, job->output.t4_options);
    copy_tags(job->in, job->out);

    for (index = 0; index < count; index++) {
        struct piece piece = {.image = piece_shape(job->out, index)};
        piece.is_big_endian = TIFFIsBigEndian(job->out);
        piece.pixels = allocate(image_len(&piece.image));
        if (has_private_input)
            read_private(job, index, &piece);
        else
            read_standard(job, index, piece.pixels);
        if ((job->output.encode ? write_private(job, index, &piece)
                                : write_standard(job->out, index, piece.pixels)) < 0)
            fail("cannot write the output");
        free(piece.pixels.data);
    }
    if (!TIFFWriteDirectory(job->out))
        fail("cannot write the output");
}

int main(int argc, char **argv)
{
    struct job job = {0};

    if (argc == 6 && strcmp(argv[1], "--from") == 0) {
        job.private_input = parse_codec(argv[2]);
        argv += 2;
    } else if (argc != 4) {
        fputs(usage, stderr);
        return 2;
    }
    job.output = parse_codec(argv[1]);

    /* 'c' keeps libtiff from dividing a large strip, and 'm' from mapping the file. */
    job.in = TIFFOpen(argv[2], "rcm");
    if (!job.in)
        fail("cannot open %s as a TIFF file", argv[2]);
    job.out = begin_output(argv[3], job.in);
    for (job.page = 1;; job.page++) {
        recode_page(&job);
        if (TIFFLastDirectory(job.in))
            break;
        if (!TIFFReadDirectory(job.in)) {
            warn("cannot read page %u; the output has the pages before it", job.page + 1);
            job.is_incomplete = 1;
            break;
        }
    }
    commit_output(argv[3], job.out);
    TIFFClose(job.in);
    return job.is_incomplete ? INCOMPLETE : 0;
}
