/* The frame's C functions, and the rules for structs that begin with their size. */
#include "check.h"

#define LEN 4000

static uint8_t data[LEN], file[2 * LEN], back[LEN];

static size_t write_frame(const rlekit_image *image)
{
    rlekit_frame_writer writer;
    size_t at, len;
    CHECK_OK(rlekit_frame_writer_init(&writer, sizeof writer, file, sizeof file, &at));
    CHECK_OK(rlekit_frame_encode_block(data, LEN, file + at, sizeof file - at, &len, image, NULL, NULL, 0));
    CHECK(rlekit_frame_writer_link(&writer, file + at, len - 1) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK_OK(rlekit_frame_writer_link(&writer, file + at, len));
    at += len;
    CHECK_OK(rlekit_frame_writer_finish(&writer, file + at, RLEKIT_FRAME_HEADER_LEN, &len));
    return at + len;
}

static void read_frame(size_t file_len)
{
    rlekit_frame_block block = {.size = sizeof block};
    rlekit_frame_reader reader;
    size_t at = RLEKIT_FRAME_START_LEN, len;

    CHECK(rlekit_frame_reader_init(&reader, sizeof reader, data, LEN, 0) == RLEKIT_ERR_NOT_A_FRAME);
    CHECK_OK(rlekit_frame_reader_init(&reader, sizeof reader, file, file_len, LEN - 1));
    CHECK(rlekit_frame_reader_next(&reader, file + at, file_len - at, &block) == RLEKIT_ERR_LIMIT);

    CHECK_OK(rlekit_frame_reader_init(&reader, sizeof reader, file, file_len, 0));
    CHECK(rlekit_frame_reader_next(&reader, file + at, file_len - at, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK_OK(rlekit_frame_reader_next(&reader, file + at, file_len - at, &block));
    CHECK(!block.is_end && block.codec == RLEKIT_CODEC_MESPOTINE && block.decoded_size == LEN);
    CHECK(block.width == 50 && block.height == 40 && block.channels == 2 && block.bits == 8);
    CHECK_OK(rlekit_frame_decode_block(file + at, block.len, back, LEN, &len, NULL, 0));
    CHECK(len == LEN && memcmp(back, data, LEN) == 0);
    at += block.len;
    CHECK_OK(rlekit_frame_reader_next(&reader, file + at, file_len - at, &block));
    CHECK(block.is_end && at + block.len == file_len);
}

static rlekit_status encode_with(const void *options)
{
    size_t len;
    return rlekit_frame_encode_block(data, LEN, file, sizeof file, &len, NULL, options, NULL, 0);
}

static void structs_can_grow(void)
{
    struct {
        rlekit_frame_options known;
        size_t newer;
    } options = {{sizeof options, RLEKIT_CODEC_MOD2, 0}, 0};

    CHECK(encode_with(&options) == RLEKIT_OK && file[0] == RLEKIT_CODEC_MOD2);
    options.newer = 1;
    CHECK(encode_with(&options) == RLEKIT_ERR_BAD_ARGUMENT);
    options.known.size = sizeof(void *);
    CHECK(encode_with(&options) == RLEKIT_ERR_BAD_ARGUMENT);
    options.known.size = 0;
    CHECK(encode_with(&options) == RLEKIT_ERR_BAD_ARGUMENT);
    options.known = (rlekit_frame_options){sizeof options.known, 256 + RLEKIT_CODEC_MOD2, 0};
    CHECK(encode_with(&options) == RLEKIT_ERR_BAD_ARGUMENT);
    options.known = (rlekit_frame_options){sizeof options.known, 0, 1u << 31};
    CHECK(encode_with(&options) == RLEKIT_ERR_BAD_ARGUMENT);
}

int main(void)
{
    rlekit_image image = {.size = sizeof image, .width = 50, .height = 40, .channels = 2};
    fill_runs(data, LEN, 3);
    read_frame(write_frame(&image));
    structs_can_grow();
    CHECK(rlekit_frame_block_bound(LEN) == RLEKIT_FRAME_BLOCK_BOUND(LEN));
    CHECK(rlekit_frame_block_bound(RLEKIT_FRAME_MAX_BLOCK_LEN + 1) == 0);
    return 0;
}
