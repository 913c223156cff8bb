/* The frame's C functions, and the rules for structs that begin with their size. */
#include "check.h"

#define LEN 4000

static uint8_t data[LEN], file[2 * LEN], back[LEN];

static size_t write_frame(const rlekit_image *image)
{
    rlekit_frame_writer writer;
    size_t at, len;
    CHECK_OK(rlekit_frame_writer_init(&writer, sizeof writer, file, sizeof file, &at));
    /* A finish that fails leaves the frame open. */
    CHECK(rlekit_frame_writer_finish(&writer, back, RLEKIT_FRAME_HEADER_LEN - 1, &len) == RLEKIT_ERR_DST_TOO_SMALL);
    CHECK(rlekit_frame_writer_finish(&writer, NULL, LEN, &len) == RLEKIT_ERR_BAD_ARGUMENT);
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

static void bytes_in_one_call(void)
{
    rlekit_frame_contents contents = {.size = sizeof contents};
    size_t file_len, len;

    CHECK(rlekit_frame_bound(LEN, NULL, NULL) == RLEKIT_FRAME_START_LEN + 2 * RLEKIT_FRAME_HEADER_LEN + LEN);
    CHECK(rlekit_frame_bound(SIZE_MAX, NULL, NULL) == 0 && rlekit_frame_encode_work_size(LEN, NULL, NULL) == 1);
    CHECK_OK(rlekit_frame_encode(data, LEN, file, sizeof file, &file_len, NULL, NULL, NULL, 0));
    CHECK_OK(rlekit_frame_decoded_size(file, file_len, &len));
    CHECK_OK(rlekit_frame_info(file, file_len, &contents));
    CHECK(len == LEN && contents.decoded_size == LEN && contents.width == 0 && contents.work_size == 0);
    CHECK(rlekit_frame_info(file, file_len, NULL) == RLEKIT_ERR_BAD_ARGUMENT);
    CHECK(rlekit_frame_decode(file, file_len, back, LEN - 1, &len, NULL, NULL, 0) == RLEKIT_ERR_DST_TOO_SMALL);
    CHECK(rlekit_frame_decode(file, file_len - 1, back, LEN, &len, NULL, NULL, 0) == RLEKIT_ERR_TRUNCATED);
    memset(back, 1, LEN);
    CHECK_OK(rlekit_frame_decode(file, file_len, back, LEN, &len, NULL, NULL, 0));
    CHECK(len == LEN && memcmp(back, data, LEN) == 0);
}

/* 40 rows of 80 bytes, which lie 100 bytes apart. */
static void picture_in_one_call(uint32_t codec, size_t width, uint32_t bits)
{
    rlekit_image image = {.size = sizeof image, .width = width, .height = 40, .stride = 100};
    rlekit_frame_options options = {.size = sizeof options, .codec = codec};
    rlekit_frame_contents contents = {.size = sizeof contents};
    size_t work_len = rlekit_frame_encode_work_size(LEN, &image, &options), file_len, len;
    void *work = malloc(work_len);

    CHECK_OK(rlekit_frame_encode(data, LEN, file, rlekit_frame_bound(LEN, &image, &options), &file_len, &image,
                                 &options, work, work_len));
    free(work);
    CHECK_OK(rlekit_frame_info(file, file_len, &contents));
    CHECK(contents.width == width && contents.height == 40 && contents.channels == 1 && contents.bits == bits);
    CHECK(contents.decoded_size == 40 * 80);

    work = malloc(contents.work_size);
    memset(back, 1, LEN);
    CHECK_OK(rlekit_frame_decode(file, file_len, back, LEN, &len, &image, work, contents.work_size));
    CHECK(len == LEN - 20);
    for (size_t at = 0; at < LEN; at++)
        CHECK(back[at] == (at % 100 < 80 ? data[at] : 1));
    image.height--;
    CHECK(rlekit_frame_decode(file, file_len, back, LEN, &len, &image, work, contents.work_size) ==
          RLEKIT_ERR_BAD_ARGUMENT);
    free(work);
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
    bytes_in_one_call();
    picture_in_one_call(RLEKIT_CODEC_RASTER, 80, 8);
    picture_in_one_call(RLEKIT_CODEC_G4, 640, 1);
    structs_can_grow();
    CHECK(rlekit_frame_block_bound(LEN) == RLEKIT_FRAME_BLOCK_BOUND(LEN));
    CHECK(rlekit_frame_block_bound(RLEKIT_FRAME_MAX_BLOCK_LEN + 1) == 0);
    return 0;
}
