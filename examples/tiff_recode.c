/* Rewrites every page of a stripped TIFF file with one of rlekit's codecs. See docs/tiff.md.
 *
 *   cc -Iinclude examples/tiff_recode.c target/dist/librlekit.a -ltiff -o tiff_recode
 *
 * libtiff reads and writes the directories, and the strips go past its codecs, through
 * TIFFReadRawStrip and TIFFWriteRawStrip. Only a compression that rlekit lacks, such as LZW, is
 * left to libtiff to decode. The calls to rlekit are in tiff_recode/codecs.h.
 */
#define _POSIX_C_SOURCE 200809L

#include "tiff_recode/codecs.h"
#include "tiff_recode/support.h"
#include "tiff_recode/tags.h"

static const char usage[] =
    "usage: tiff_recode [--from CODEC:NUMBER] CODEC[:NUMBER] INPUT OUTPUT\n"
    "  none, packbits, mh, g3, g3-2d and g4 make a file that any reader opens.\n"
    "  mespotine, mod2 and raster need a private Compression NUMBER from 32768 to 65535;\n"
    "  --from says which of them that number stands for in INPUT.\n";

struct job {
    TIFF *in, *out;
    struct codec private_input; /* from --from; all zero without it */
    struct codec output;
    unsigned page; /* from 1 */
};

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

/* The codec that decodes the current page, or NULL to leave that to libtiff. */
static const struct codec *input_codec(const struct job *job)
{
    uint16_t compression = short_tag(job->in, TIFFTAG_COMPRESSION);
    uint32_t t4_options = 0;
    const struct codec *codec;

    if (job->private_input.name && compression == job->private_input.compression)
        return &job->private_input;
    if (compression == COMPRESSION_CCITTFAX3)
        TIFFGetField(job->in, TIFFTAG_GROUP3OPTIONS, &t4_options);
    codec = codec_by_tags(compression, t4_options & GROUP3OPT_2DENCODING);
    if (!codec && !TIFFIsCODECConfigured(compression))
        fail("page %u has the unknown Compression %u; for one of ours, add --from CODEC:%u",
             job->page, compression, compression);
    return codec;
}

/* The shape of one strip of the current page. */
static rlekit_image strip_shape(TIFF *tiff, uint32_t strip)
{
    rlekit_image image = {.size = sizeof image};
    uint32_t height = long_tag(tiff, TIFFTAG_IMAGELENGTH);
    uint32_t rows = long_tag(tiff, TIFFTAG_ROWSPERSTRIP), top;
    int is_planar = short_tag(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;

    if (rows == 0 || rows > height)
        rows = height;
    top = strip % ((height - 1) / rows + 1) * rows;
    image.width = long_tag(tiff, TIFFTAG_IMAGEWIDTH);
    image.height = height - top < rows ? height - top : rows;
    image.channels = is_planar ? 1 : short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL);
    image.bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE);

    /* Subsampled YCbCr comes in blocks of pixels: take each row of blocks as a row of bytes. */
    if (!is_planar && short_tag(tiff, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_YCBCR) {
        uint16_t across, down;
        TIFFGetFieldDefaulted(tiff, TIFFTAG_YCBCRSUBSAMPLING, &across, &down);
        if (across * down > 1)
            return byte_rows((size_t)TIFFVStripSize(tiff, down), (image.height - 1) / down + 1);
    }
    return image;
}

/* FillOrder 2 reverses the bits of each coded byte, whatever the codec. */
static void apply_fill_order(TIFF *tiff, struct bytes coded)
{
    if (short_tag(tiff, TIFFTAG_FILLORDER) == FILLORDER_LSB2MSB)
        TIFFReverseBits(coded.data, (tmsize_t)coded.len);
}

/* libtiff gives samples in this machine's byte order; a raw strip has them in the file's. */
static void read_with_libtiff(const struct job *job, uint32_t strip, struct bytes pixels)
{
    tmsize_t len = (tmsize_t)pixels.len;

    if (TIFFReadEncodedStrip(job->in, strip, pixels.data, len) != len)
        fail("page %u: libtiff cannot decode strip %u", job->page, strip);
    switch (TIFFIsByteSwapped(job->in) ? short_tag(job->in, TIFFTAG_BITSPERSAMPLE) : 0) {
    case 16: TIFFSwabArrayOfShort((uint16_t *)pixels.data, len / 2); break;
    case 24: TIFFSwabArrayOfTriples(pixels.data, len / 3); break;
    case 32: TIFFSwabArrayOfLong((uint32_t *)pixels.data, len / 4); break;
    case 64:
    case 128: TIFFSwabArrayOfLong8((uint64_t *)pixels.data, len / 8); break;
    }
}

/* Gives the number of repairs. */
static size_t read_with_rlekit(const struct job *job, const struct codec *codec, uint32_t index,
                               struct strip *strip)
{
    struct bytes coded = allocate(TIFFGetStrileByteCount(job->in, index));
    rlekit_status status;

    if (TIFFReadRawStrip(job->in, index, coded.data, (tmsize_t)coded.len) != (tmsize_t)coded.len)
        fail("page %u: cannot read strip %u", job->page, index);
    apply_fill_order(job->in, coded);
    status = codec->decode(codec, coded, strip);
    if (status != RLEKIT_OK)
        fail("page %u, strip %u, as %s: %s", job->page, index, codec->name,
             rlekit_status_message(status));
    if (strip->report.damaged_rows > 0 || (strip->report.repairs & RLEKIT_REPAIR_SHORT))
        warn("page %u, strip %u: %zu rows are damaged and %zu missing", job->page, index,
             strip->report.damaged_rows, strip->image.height - strip->report.rows);
    free(coded.data);
    return strip->report.repair_count;
}

static void write_strip(const struct job *job, uint32_t index, const struct strip *strip)
{
    struct bytes coded;
    rlekit_status status = job->output.encode(&job->output, strip, &coded);

    if (status != RLEKIT_OK)
        fail("page %u, strip %u: %s", job->page, index, rlekit_status_message(status));
    apply_fill_order(job->out, coded);
    if (TIFFWriteRawStrip(job->out, index, coded.data, (tmsize_t)coded.len) < 0)
        fail("cannot write the output");
    free(coded.data);
}

static void check_page(const struct job *job)
{
    int is_bilevel = short_tag(job->in, TIFFTAG_BITSPERSAMPLE) == 1 &&
                     short_tag(job->in, TIFFTAG_SAMPLESPERPIXEL) == 1;
    uint16_t photometric = short_tag(job->in, TIFFTAG_PHOTOMETRIC);

    if (TIFFIsTiled(job->in))
        fail("page %u is tiled, and only strips are handled; `tiffcp -s` converts it", job->page);
    if (job->output.fax.coding != 0 && !is_bilevel)
        fail("page %u is not black and white, as %s needs", job->page, job->output.name);
    if (photometric == PHOTOMETRIC_LOGL || photometric == PHOTOMETRIC_LOGLUV)
        fail("page %u has LogLuv pixels, which only their own compression holds", job->page);
}

static void recode_page(const struct job *job)
{
    const struct codec *codec = input_codec(job);
    size_t repairs = 0;
    uint32_t index;

    check_page(job);
    TIFFSetField(job->out, TIFFTAG_COMPRESSION, job->output.compression);
    if (job->output.compression == COMPRESSION_CCITTFAX3)
        TIFFSetField(job->out, TIFFTAG_GROUP3OPTIONS, job->output.t4_options);
    copy_tags(job->in, job->out);

    for (index = 0; index < TIFFNumberOfStrips(job->in); index++) {
        struct strip strip = {.report = {.size = sizeof strip.report}};
        strip.image = strip_shape(job->out, index);
        strip.is_big_endian = TIFFIsBigEndian(job->out);
        strip.pixels = allocate(image_len(&strip.image));
        if (codec)
            repairs += read_with_rlekit(job, codec, index, &strip);
        else
            read_with_libtiff(job, index, strip.pixels);
        write_strip(job, index, &strip);
        free(strip.pixels.data);
    }
    if (repairs > 0)
        warn("page %u is irregular; repairs made: %zu", job->page, repairs);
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
        if (!TIFFReadDirectory(job.in))
            fail("cannot read page %u", job.page + 1);
    }
    commit_output(argv[3], job.out);
    TIFFClose(job.in);
    return 0;
}
