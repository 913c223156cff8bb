/* Codes a page a row at a time with Mespotine and with T.6, on a Cortex-M4 without a heap or an OS.
 * The page is never in memory: its rows are made one by one, as a scanner would deliver them.
 * Then it draws a colour picture from flash, with one row of RAM. It also runs on a Cortex-M0 and on RISC-V.
 *
 * With RLEKIT as the unpacked archive for thumbv7em-none-eabihf:
 *
 *     arm-none-eabi-gcc -mcpu=cortex-m4 -mfloat-abi=hard -Os -nostartfiles -z noexecstack -T memory.ld \
 *         -I$RLEKIT/include main.c board.c $RLEKIT/lib/librlekit.a -Wl,--gc-sections -o page.elf
 *     qemu-system-arm -M mps2-an386 -display none -semihosting -kernel page.elf
 */
#include "battery.h"
#include "board.h"
#include <rlekit.h>
#include <string.h>

enum { WIDTH = 1728, HEIGHT = 400, ROW_LEN = WIDTH / 8 };

static const rlekit_image image = {.size = sizeof image, .width = WIDTH, .height = HEIGHT};
static uint8_t row[ROW_LEN], restored[ROW_LEN];

static void check(rlekit_status status)
{
    if (status != RLEKIT_OK)
        board_fail(rlekit_status_message(status));
}

/* Fills `row` with row y of a black diamond. */
static void scan(size_t y)
{
    size_t reach = 3 * (y < HEIGHT / 2 ? y : HEIGHT - y);
    memset(row, 0, sizeof row);
    for (size_t x = WIDTH / 2 - reach; x < WIDTH / 2 + reach; x++)
        row[x / 8] |= (uint8_t)(0x80 >> x % 8);
}

static void verify(size_t y)
{
    scan(y);
    if (memcmp(row, restored, sizeof row) != 0)
        board_fail("a row did not come back");
}

/* Nothing can be surveyed in advance, so the list is fixed: the runs of white and of black bytes. */
static size_t mespotine_rows(void)
{
    static const uint8_t list[RLEKIT_MESPOTINE_LIST_LEN] = {[0] = 0x01, [31] = 0x80};
    static uint8_t packed[RLEKIT_MESPOTINE_ROW_BOUND(ROW_LEN)];
    size_t total = sizeof list, packed_len, len;

    for (size_t y = 0; y < HEIGHT; y++) {
        scan(y);
        check(rlekit_mespotine_encode_row(row, sizeof row, packed, sizeof packed, &packed_len, list));
        check(rlekit_mespotine_decode_row(packed, packed_len, restored, sizeof restored, &len, list));
        verify(y);
        total += packed_len;
    }
    return total;
}

/* The decoder reuses the encoder's state. A library that was built with SMALL=0 needs RLEKIT_FAX_STATE_SIZE. */
static size_t t6_rows(void)
{
    static uint8_t state[RLEKIT_SMALL_FAX_STATE_SIZE(WIDTH)], stream[2048];
    size_t total = 0, at = 0, len;
    uint32_t step;

    check(rlekit_fax_encoder_init(state, sizeof state, &image, NULL));
    for (size_t y = 0; y < HEIGHT; y++, total += len) {
        scan(y);
        check(rlekit_fax_encoder_push(state, sizeof state, row, sizeof row, stream + total, sizeof stream - total, &len));
    }
    check(rlekit_fax_encoder_finish(state, sizeof state, stream + total, sizeof stream - total, &len));
    total += len;

    check(rlekit_fax_decoder_init(state, sizeof state, &image, NULL));
    for (size_t y = 0; y < HEIGHT; y++, at += len) {
        check(rlekit_fax_decoder_push(state, sizeof state, stream + at, total - at, &len, 1, restored,
                                      sizeof restored, &step, NULL));
        if (step != RLEKIT_FAX_STEP_ROW)
            board_fail("the page ended early");
        verify(y);
    }
    return total;
}

/* Stands for a display, and checks what it is sent. */
static void display(size_t y, const uint8_t *pixels)
{
    for (size_t x = 0; x < BATTERY_WIDTH; x++) {
        int is_inside = x >= 20 && x < 124 && y >= 12 && y < 52;
        int is_shell = (x >= 16 && x < 128 && y >= 8 && y < 56) || (x >= 128 && x < 136 && y >= 24 && y < 40);
        int colour = is_inside ? (x < 92 ? 0x07E0 : 0x0000) : is_shell ? 0xFFFF : 0x18E3;

        if ((pixels[2 * x] | pixels[2 * x + 1] << 8) != colour)
            board_fail("a pixel is wrong");
    }
}

/* Each row is decoded over the one before it. */
static size_t draw_battery(void)
{
    static uint8_t line[2 * BATTERY_WIDTH];
    size_t at = 0, used;

    for (size_t y = 0; y < BATTERY_HEIGHT; y++, at += used) {
        check(rlekit_mespotine_filtered_decode_row(battery + at, sizeof battery - at, &used, line, sizeof line, 2,
                                                   y > 0 ? line : NULL));
        display(y, line);
    }
    return at;
}

int main(void)
{
    board_report("page", ROW_LEN * HEIGHT);
    board_report("Mespotine, verified", mespotine_rows());
    board_report("T.6, verified", t6_rows());
    board_report("RGB565 picture, verified", draw_battery());
    return 0;
}
