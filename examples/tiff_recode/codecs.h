/* rlekit's private codecs on one strip or tile. The pattern is the same for each: ask for the bound and the
 * workspace, allocate them, make one call. */
#ifndef CODECS_H
#define CODECS_H

#include "support.h"
#include <rlekit.h>

/* The user picks the Compression number. */
#define PRIVATE 0

/* A strip or a tile. */
struct piece {
    rlekit_image image;
    struct bytes pixels;
    int is_big_endian;
};

struct codec {
    const char *name;
    uint16_t compression;
    uint32_t t4_options;
    int is_fax;
    /* Only a private codec has these. The first allocates and fills `coded`. */
    rlekit_status (*encode)(const struct piece *, struct bytes *coded);
    rlekit_status (*decode)(struct bytes coded, struct piece *);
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

/* Mespotine and mod2 see only bytes, so the caller checks that a piece has them all. */
static rlekit_status expect_len(rlekit_status status, size_t len, const struct piece *piece)
{
    return status == RLEKIT_OK && len != piece->pixels.len ? RLEKIT_ERR_TRUNCATED : status;
}

static rlekit_status encode_mespotine(const struct piece *piece, struct bytes *coded)
{
    *coded = allocate(rlekit_mespotine_bound(piece->pixels.len));
    return rlekit_mespotine_encode(piece->pixels.data, piece->pixels.len, coded->data, coded->len,
                                   &coded->len);
}

static rlekit_status decode_mespotine(struct bytes coded, struct piece *piece)
{
    size_t len;
    rlekit_status status =
        rlekit_mespotine_decode(coded.data, coded.len, piece->pixels.data, piece->pixels.len, &len);

    return expect_len(status, len, piece);
}

static rlekit_status encode_mod2(const struct piece *piece, struct bytes *coded)
{
    *coded = allocate(rlekit_mod2_bound(piece->pixels.len));
    return rlekit_mod2_encode(piece->pixels.data, piece->pixels.len, coded->data, coded->len,
                              &coded->len);
}

static rlekit_status decode_mod2(struct bytes coded, struct piece *piece)
{
    size_t len;
    rlekit_status status =
        rlekit_mod2_decode(coded.data, coded.len, piece->pixels.data, piece->pixels.len, &len);

    return expect_len(status, len, piece);
}

/* Pixels that raster does not take, such as those of 4 or 32 bits, go in as bytes. */
static rlekit_image raster_shape(const struct piece *piece)
{
    size_t rows = piece->image.height;
    return rlekit_raster_bound(&piece->image) ? piece->image
                                              : byte_rows(piece->pixels.len / rows, rows);
}

static rlekit_status encode_raster(const struct piece *piece, struct bytes *coded)
{
    rlekit_image image = raster_shape(piece);
    uint32_t flags = piece->is_big_endian ? RLEKIT_RASTER_BIG_ENDIAN : 0;
    struct bytes work = allocate(rlekit_raster_work_size(&image));
    rlekit_status status;

    *coded = allocate(rlekit_raster_bound(&image));
    status = rlekit_raster_encode(piece->pixels.data, piece->pixels.len, coded->data, coded->len,
                                  &coded->len, &image, flags, work.data, work.len);
    free(work.data);
    return status;
}

static rlekit_status decode_raster(struct bytes coded, struct piece *piece)
{
    rlekit_image image = raster_shape(piece);
    struct bytes work = allocate(rlekit_raster_work_size(&image));
    size_t len;
    rlekit_status status =
        rlekit_raster_decode(coded.data, coded.len, piece->pixels.data, piece->pixels.len, &len,
                             &image, work.data, work.len);

    free(work.data);
    return status;
}

static const struct codec codecs[] = {
    {.name = "none", .compression = COMPRESSION_NONE},
    {.name = "packbits", .compression = COMPRESSION_PACKBITS},
    {.name = "mh", .compression = COMPRESSION_CCITTRLE, .is_fax = 1},
    {.name = "g3", .compression = COMPRESSION_CCITTFAX3, .is_fax = 1},
    {.name = "g3-2d", .compression = COMPRESSION_CCITTFAX3, .is_fax = 1, .t4_options = GROUP3OPT_2DENCODING},
    {.name = "g4", .compression = COMPRESSION_CCITTFAX4, .is_fax = 1},
    {.name = "mespotine", .compression = PRIVATE, .encode = encode_mespotine, .decode = decode_mespotine},
    {.name = "mod2", .compression = PRIVATE, .encode = encode_mod2, .decode = decode_mod2},
    {.name = "raster", .compression = PRIVATE, .encode = encode_raster, .decode = decode_raster},
    {0},
};

/* The codec whose name is `name[0..len)`, or NULL. */
static const struct codec *codec_by_name(const char *name, size_t len)
{
    const struct codec *codec;

    for (codec = codecs; codec->name; codec++)
        if (strlen(codec->name) == len && memcmp(codec->name, name, len) == 0)
            return codec;
    return NULL;
}

#endif
