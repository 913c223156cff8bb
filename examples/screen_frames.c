/* Sends the frames of an RGB565 screen as differences from the frame before, in static buffers.
 *
 * The sender keeps a copy of what the display shows, and codes each row against the same row of that
 * copy. The display decodes each row in place, over its own frame buffer, as the bytes arrive.
 */
#include <rlekit.h>
#include <stdio.h>
#include <string.h>

#define WIDTH 320
#define HEIGHT 240
#define PIXEL 2
#define ROW (WIDTH * PIXEL)
#define FRAMES 30
/* The link carries this many bytes at a time, wherever the rows end. */
#define PACKET 64

/* The display. It holds the bytes of a row that has not arrived whole, and one packet more. */
static uint8_t display[HEIGHT][ROW], waiting[RLEKIT_MESPOTINE_FILTERED_BOUND(ROW, 1) + PACKET];
static size_t waiting_len, next_row;

static rlekit_status receive(const uint8_t *packet, size_t len)
{
    memcpy(waiting + waiting_len, packet, len);
    waiting_len += len;
    for (;;) {
        uint8_t *row = display[next_row];
        size_t used;
        rlekit_status status = rlekit_mespotine_filtered_decode_row(waiting, waiting_len, &used, row, ROW, PIXEL, row);
        /* A row that is cut has changed nothing, so it is tried again after the next packet. */
        if (status != RLEKIT_OK)
            return status == RLEKIT_ERR_TRUNCATED ? RLEKIT_OK : status;
        waiting_len -= used;
        memmove(waiting, waiting + used, waiting_len);
        next_row = (next_row + 1) % HEIGHT;
    }
}

/* The sender. Both sides start with a black screen. */
static uint8_t shown[HEIGHT][ROW];

/* A gradient, with a square that moves across it. Pixels have their high byte first. */
static void draw_row(uint8_t *row, unsigned y, unsigned frame)
{
    for (unsigned x = 0; x < WIDTH; x++) {
        int is_square = x - 9 * frame < 40 && y - 100 < 40;
        unsigned colour = is_square ? 0xFFE0 : (y / 8) << 11 | x / 10;
        row[PIXEL * x] = (uint8_t)(colour >> 8);
        row[PIXEL * x + 1] = (uint8_t)colour;
    }
}

static rlekit_status send_frame(unsigned frame, size_t *sent)
{
    static uint8_t row[ROW], coded[RLEKIT_MESPOTINE_FILTERED_BOUND(ROW, 1)];
    rlekit_status status = RLEKIT_OK;
    for (unsigned y = 0; y < HEIGHT && status == RLEKIT_OK; y++) {
        size_t len;
        draw_row(row, y, frame);
        status = rlekit_mespotine_filtered_encode_row(row, ROW, coded, sizeof coded, &len, PIXEL, shown[y]);
        memcpy(shown[y], row, ROW);
        for (size_t at = 0; at < len && status == RLEKIT_OK; at += PACKET)
            status = receive(coded + at, len - at < PACKET ? len - at : PACKET);
        *sent += len;
    }
    return status;
}

int main(void)
{
    size_t first = 0, later = 0;
    for (unsigned frame = 0; frame < FRAMES; frame++) {
        rlekit_status status = send_frame(frame, frame == 0 ? &first : &later);
        if (status != RLEKIT_OK || memcmp(display, shown, sizeof display) != 0) {
            fprintf(stderr, "frame %u: %s\n", frame, status ? rlekit_status_message(status) : "the screens differ");
            return 1;
        }
    }
    printf("a frame has %zu bytes: the first took %zu, and each later one %zu; verified\n", sizeof display, first,
           later / (FRAMES - 1));
    return 0;
}
