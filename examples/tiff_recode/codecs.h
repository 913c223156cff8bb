/* rlekit's codecs on one TIFF strip. The pattern is the same for each: ask for the bound and the
 * workspace, allocate them, make one call. */
#ifndef CODECS_H
#define CODECS_H

#include "support.h"
#include <rlekit.h>

/* The user picks the Compression number. */
#define PRIVATE 0

struct strip {
    rlekit_image image;
    struct bytes pixels;
    int is_big_endian;
    rlekit_report report;
};

struct codec {
    const char *name;
    uint16_t compression;
    uint32_t t4_options;
    /* Allocates and fills `coded`. NULL for a codec that is only read. */
    rlekit_status (*encode)(const struct codec *, const struct strip *, struct bytes *coded);
    /* Fills the strip's pixels. NULL for a codec that libtiff reads. */
    rlekit_status (*decode)(const struct codec *, struct bytes coded, struct strip *);
    rlekit_fax_options fax;
};

static rlekit_image byte_rows(size_t row_len, size_t rows)
{
    rlekit_image image = {.size = sizeof image, .channels = 1, .bits = 8};

    image.width = row_len;
    image.height = rows;
    return image;
}

static uint64_t image_len(const rlekit_image *image)
{
    uint64_t row_len = ((uint64_t)image->width * image->channels * image->bits + 7) / 8;
    return row_len <= UINT64_MAX / image->height ? row_len * image->height : UINT64_MAX;
}

static rlekit_status store(const struct codec *codec, const struct strip *strip,
                           struct bytes *coded)
{
    (void)codec;
    *coded = allocate(strip->pixels.len);
    memcpy(coded->data, strip->pixels.data, coded->len);
    return RLEKIT_OK;
}

static rlekit_status encode_packbits(const struct codec *codec, const struct strip *strip,
                                     struct bytes *coded)
{
    (void)codec;
    *coded = allocate(rlekit_packbits_rows_bound(&strip->image));
    return rlekit_packbits_encode_rows(strip->pixels.data, strip->pixels.len, coded->data,
                                       coded->len, &coded->len, &strip->image);
}

static rlekit_status decode_packbits(const struct codec *codec, struct bytes coded,
                                     struct strip *strip)
{
    size_t len;

    (void)codec;
    return rlekit_packbits_decode_rows(coded.data, coded.len, strip->pixels.data, strip->pixels.len,
                                       &len, &strip->image, 0, &strip->report);
}

static rlekit_status encode_fax(const struct codec *codec, const struct strip *strip,
                                struct bytes *coded)
{
    struct bytes work = allocate(rlekit_fax_work_size(&strip->image));
    rlekit_status status;

    *coded = allocate(rlekit_fax_bound(&strip->image));
    status = rlekit_fax_encode(strip->pixels.data, strip->pixels.len, coded->data, coded->len,
                               &coded->len, &strip->image, &codec->fax, work.data, work.len);
    free(work.data);
    return status;
}

/* Fill bits need no option: the decoder takes any fill before an EOL. */
static rlekit_status decode_fax(const struct codec *codec, struct bytes coded, struct strip *strip)
{
    struct bytes work = allocate(rlekit_fax_work_size(&strip->image));
    size_t len;
    rlekit_status status =
        rlekit_fax_decode(coded.data, coded.len, strip->pixels.data, strip->pixels.len, &len,
                          &strip->image, &codec->fax, work.data, work.len, &strip->report);

    free(work.data);
    return status;
}

/* Mespotine and mod2 see only bytes, so the caller checks that a strip has them all. */
static rlekit_status expect_len(rlekit_status status, size_t len, const struct strip *strip)
{
    return status == RLEKIT_OK && len != strip->pixels.len ? RLEKIT_ERR_TRUNCATED : status;
}

static rlekit_status encode_mespotine(const struct codec *codec, const struct strip *strip,
                                      struct bytes *coded)
{
    (void)codec;
    *coded = allocate(rlekit_mespotine_bound(strip->pixels.len));
    return rlekit_mespotine_encode(strip->pixels.data, strip->pixels.len, coded->data, coded->len,
                                   &coded->len);
}

static rlekit_status decode_mespotine(const struct codec *codec, struct bytes coded,
                                      struct strip *strip)
{
    size_t len;
    rlekit_status status =
        rlekit_mespotine_decode(coded.data, coded.len, strip->pixels.data, strip->pixels.len, &len);

    (void)codec;
    return expect_len(status, len, strip);
}

static rlekit_status encode_mod2(const struct codec *codec, const struct strip *strip,
                                 struct bytes *coded)
{
    (void)codec;
    *coded = allocate(rlekit_mod2_bound(strip->pixels.len));
    return rlekit_mod2_encode(strip->pixels.data, strip->pixels.len, coded->data, coded->len,
                              &coded->len);
}

static rlekit_status decode_mod2(const struct codec *codec, struct bytes coded, struct strip *strip)
{
    size_t len;
    rlekit_status status =
        rlekit_mod2_decode(coded.data, coded.len, strip->pixels.data, strip->pixels.len, &len);

    (void)codec;
    return expect_len(status, len, strip);
}

/* Pixels that raster does not take, such as those of 4 or 32 bits, go in as bytes. */
static rlekit_image raster_shape(const struct strip *strip)
{
    size_t rows = strip->image.height;
    return rlekit_raster_bound(&strip->image) ? strip->image
                                              : byte_rows(strip->pixels.len / rows, rows);
}

static rlekit_status encode_raster(const struct codec *codec, const struct strip *strip,
                                   struct bytes *coded)
{
    rlekit_image image = raster_shape(strip);
    uint32_t flags = strip->is_big_endian ? RLEKIT_RASTER_BIG_ENDIAN : 0;
    struct bytes work = allocate(rlekit_raster_work_size(&image));
    rlekit_status status;

    (void)codec;
    *coded = allocate(rlekit_raster_bound(&image));
    status = rlekit_raster_encode(strip->pixels.data, strip->pixels.len, coded->data, coded->len,
                                  &coded->len, &image, flags, work.data, work.len);
    free(work.data);
    return status;
}

static rlekit_status decode_raster(const struct codec *codec, struct bytes coded,
                                   struct strip *strip)
{
    rlekit_image image = raster_shape(strip);
    struct bytes work = allocate(rlekit_raster_work_size(&image));
    size_t len;
    rlekit_status status =
        rlekit_raster_decode(coded.data, coded.len, strip->pixels.data, strip->pixels.len, &len,
                             &image, work.data, work.len);

    (void)codec;
    free(work.data);
    return status;
}

#define FAX(its_coding, its_flags) \
    {.size = sizeof(rlekit_fax_options), .coding = its_coding, .flags = its_flags}

static const struct codec codecs[] = {
    {"none", COMPRESSION_NONE, 0, store, NULL, {0}},
    {"packbits", COMPRESSION_PACKBITS, 0, encode_packbits, decode_packbits, {0}},
    {"mh", COMPRESSION_CCITTRLE, 0, encode_fax, decode_fax, FAX(RLEKIT_FAX_MH, 0)},
    {"mh in words", COMPRESSION_CCITTRLEW, 0, NULL, decode_fax,
     FAX(RLEKIT_FAX_MH, RLEKIT_FAX_WORD_ALIGN)},
    {"g3", COMPRESSION_CCITTFAX3, 0, encode_fax, decode_fax, FAX(RLEKIT_FAX_G3, 0)},
    {"g3-2d", COMPRESSION_CCITTFAX3, GROUP3OPT_2DENCODING, encode_fax, decode_fax,
     FAX(RLEKIT_FAX_G3_2D, 0)},
    {"g4", COMPRESSION_CCITTFAX4, 0, encode_fax, decode_fax, FAX(RLEKIT_FAX_G4, 0)},
    {"mespotine", PRIVATE, 0, encode_mespotine, decode_mespotine, {0}},
    {"mod2", PRIVATE, 0, encode_mod2, decode_mod2, {0}},
    {"raster", PRIVATE, 0, encode_raster, decode_raster, {0}},
    {0},
};

/* The encoder whose name is `name[0..len)`, or NULL. */
static const struct codec *codec_by_name(const char *name, size_t len)
{
    const struct codec *codec;

    for (codec = codecs; codec->name; codec++)
        if (codec->encode && strlen(codec->name) == len && memcmp(codec->name, name, len) == 0)
            return codec;
    return NULL;
}

/* The decoder for a standard compression, or NULL. */
static const struct codec *codec_by_tags(uint16_t compression, uint32_t t4_options)
{
    const struct codec *codec;

    for (codec = codecs; codec->name && compression != PRIVATE; codec++)
        if (codec->decode && codec->compression == compression && codec->t4_options == t4_options)
            return codec;
    return NULL;
}

#endif
