/* A round trip through any codec, by way of a frame's block. */
#ifndef EVERY_CODEC_H
#define EVERY_CODEC_H

#include "check.h"

#define FIRST_CODEC RLEKIT_CODEC_STORED
#define LAST_CODEC RLEKIT_CODEC_MESPOTINE_FILTERED

/* The buffers come fresh from malloc, so valgrind sees any use of what was not written. */
struct trip {
    rlekit_image image;
    rlekit_frame_options options;
    uint8_t *data, *block, *back, *work;
    size_t len, block_len, work_len;
};

static void trip_init(struct trip *trip, uint32_t codec, size_t rows, uint32_t seed)
{
    const size_t row_len = 251;
    int is_fax = codec >= RLEKIT_CODEC_MH && codec <= RLEKIT_CODEC_G4;
    trip->image = (rlekit_image){.size = sizeof trip->image, .width = row_len * (is_fax ? 8 : 1), .height = rows};
    trip->options = (rlekit_frame_options){.size = sizeof trip->options, .codec = codec};
    trip->len = row_len * rows;
    CHECK((trip->work_len = rlekit_frame_work_size(trip->len, &trip->image, &trip->options)) > 0);
    CHECK((trip->data = malloc(trip->len)) && (trip->back = malloc(trip->len)));
    CHECK((trip->block = malloc(RLEKIT_FRAME_BLOCK_BOUND(trip->len))) && (trip->work = malloc(trip->work_len)));
    fill_runs(trip->data, trip->len, seed);
    for (size_t i = 0; i < trip->len; i++)
        trip->data[i] = trip->data[i] > 100 ? 0 : trip->data[i] & 15;
}

static void *trip_run(void *argument)
{
    struct trip *t = argument;
    size_t len, cap = RLEKIT_FRAME_BLOCK_BOUND(t->len);
    CHECK_OK(rlekit_frame_encode_block(t->data, t->len, t->block, cap, &t->block_len, &t->image, &t->options, t->work, t->work_len));
    CHECK_OK(rlekit_frame_decode_block(t->block, t->block_len, t->back, t->len, &len, t->work, t->work_len));
    CHECK(len == t->len);
    return NULL;
}

static void trip_end(struct trip *trip)
{
    /* The block names its codec in its first byte, unless it had to be stored. */
    CHECK(trip->block[0] == trip->options.codec);
    CHECK(memcmp(trip->data, trip->back, trip->len) == 0);
    free(trip->data);
    free(trip->block);
    free(trip->back);
    free(trip->work);
}

#endif
