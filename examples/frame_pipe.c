/* Writes or reads a frame between standard input and output, in static buffers.
 *
 *     frame_pipe c < data > data.rlk
 *     frame_pipe d < data.rlk > data
 *
 * `rlekit decompress` opens what it writes. It reads any frame whose blocks fit its buffers.
 */
#include <rlekit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK (2 << 20)

static uint8_t data[BLOCK], coded[RLEKIT_FRAME_BLOCK_BOUND(BLOCK)], work[12 * BLOCK];

static void require(int condition, const char *problem)
{
    if (!condition) {
        fprintf(stderr, "frame_pipe: %s\n", problem);
        exit(1);
    }
}

static void check(rlekit_status status)
{
    require(status == RLEKIT_OK, rlekit_status_message(status));
}

static size_t get(uint8_t *bytes, size_t most)
{
    size_t len = fread(bytes, 1, most, stdin);
    require(!ferror(stdin), "cannot read");
    return len;
}

static void put(const uint8_t *bytes, size_t len)
{
    require(fwrite(bytes, 1, len, stdout) == len && fflush(stdout) == 0, "cannot write");
}

static void compress(void)
{
    rlekit_frame_options options = {.size = sizeof options, .codec = RLEKIT_CODEC_BLOCKSORT};
    rlekit_frame_writer writer;
    size_t data_len, len;

    check(rlekit_frame_writer_init(&writer, sizeof writer, coded, sizeof coded, &len));
    put(coded, len);
    while ((data_len = get(data, sizeof data)) > 0) {
        check(rlekit_frame_encode_block(data, data_len, coded, sizeof coded, &len, NULL, &options, work, sizeof work));
        check(rlekit_frame_writer_link(&writer, coded, len));
        put(coded, len);
    }
    check(rlekit_frame_writer_finish(&writer, coded, sizeof coded, &len));
    put(coded, len);
}

static void decompress(void)
{
    rlekit_frame_block block = {.size = sizeof block};
    rlekit_frame_reader reader;
    size_t len = get(coded, RLEKIT_FRAME_START_LEN);

    /* The limit keeps every block inside `data` and `coded`. */
    check(rlekit_frame_reader_init(&reader, sizeof reader, coded, len, BLOCK));
    for (;;) {
        len = get(coded, RLEKIT_FRAME_HEADER_LEN);
        check(rlekit_frame_reader_next(&reader, coded, len, &block));
        if (block.is_end)
            break;
        len += get(coded + len, block.len - len);
        check(rlekit_frame_decode_block(coded, len, data, sizeof data, &len, work, sizeof work));
        put(data, len);
    }
    require(get(coded, 1) == 0, "other data follows the frame");
}

int main(int argc, char **argv)
{
    require(argc == 2 && (!strcmp(argv[1], "c") || !strcmp(argv[1], "d")), "usage: frame_pipe c|d");
    if (argv[1][0] == 'c')
        compress();
    else
        decompress();
    return 0;
}
