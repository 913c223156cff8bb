/* ================================================================================================
 * rlekit: run-length codecs that never allocate. MIT OR Apache-2.0.
 * Generated from src/ffi by `make header`; edit those files, not this one.
 *
 * This example compresses a buffer and restores it:
 *
 *   uint8_t row[1728] = {0}, packed[RLEKIT_MESPOTINE_BOUND(sizeof row)];
 *   size_t packed_len, row_len;
 *   rlekit_status status = rlekit_mespotine_encode(row, sizeof row, packed, sizeof packed,
 *                                                  &packed_len);
 *   if (status == RLEKIT_OK)
 *       status = rlekit_mespotine_decode(packed, packed_len, row, sizeof row, &row_len);
 *   if (status != RLEKIT_OK)
 *       puts(rlekit_status_message(status));
 *
 * Build it with: cc app.c -lrlekit -Wl,--gc-sections
 *
 * CONTENTS, with the most used sections first. Search for the function to find one.
 *
 *   rlekit_version_number           Status codes, pictures and reports
 *   rlekit_mespotine_bound          Mespotine RLE
 *   rlekit_mespotine_filtered_bound Mespotine for colour, by rows
 *   rlekit_mod1_bound               mod1 and mod2 RLE
 *   rlekit_packbits_bound           PackBits
 *   rlekit_fax_options_from_tiff    CCITT fax: the options of Modified Huffman, T.4 and T.6
 *   rlekit_fax_bound                CCITT fax: whole pictures
 *   rlekit_fax_state_size           CCITT fax: a row at a time
 *   rlekit_fax_guess                CCITT fax: streams of unknown format
 *   rlekit_raster_bound             raster: a lossless codec for pictures
 *   rlekit_frame_block_bound        Frames: a container with checksums, a block at a time
 *   rlekit_frame_bound              Frames: a whole buffer or picture in one call
 *   rlekit_bmp_bound                BMP RLE8 and RLE4, and OS/2's RLE24
 *   rlekit_dicom_bound              DICOM RLE Lossless
 *   rlekit_pcx_bound                PCX
 *   rlekit_pdf_rl_bound             PDF's RunLengthDecode filter
 *   rlekit_tga_bound                TGA
 *   rlekit_row_decoder_init         PackBits, TGA, PCX and BMP, a row at a time
 *   rlekit_mespotine_survey_init    Mespotine RLE in pieces
 *   rlekit_mespotine_singles_bound  Mespotine RLE with counts for single bytes
 *   rlekit_mespotine_bits_bound     Bit-level Mespotine RLE
 *   rlekit_mod2_arith_bound         mod2 RLE with arithmetic-coded codes
 *   rlekit_blocksort_bound          Block sorting: BWT, mod2 or mod1 RLE, and an entropy coder
 *   rlekit_vertical_bound           Vertical RLE
 *   rlekit_bwt_work_size            The Burrows-Wheeler transform and its bijective variant
 *   rlekit_rlt_init                 The run-length transform
 *   rlekit_remap_encode             Frequency remapping, bit planes and scan orders
 *   rlekit_baseline_bound           The textbook run-length codes
 *
 * The conventions below apply to every function. A function's own comment does not repeat them.
 *
 * FUNCTION NAMES
 *
 * A codec X has some or all of these functions:
 *
 *   X_bound          returns a size for `dst` that is always enough for X_encode
 *   X_work_size      returns the size of the workspace, if the codec needs one
 *   X_encode         (src, src_len, dst, dst_cap, &dst_len [, image] [, options] [, work, work_len])
 *   X_decode         takes the same arguments [, report]
 *   X_decoded_size   finds how many bytes X_decode would write, if the stream tells that
 *
 * The macros X_BOUND and X_WORK_SIZE are constant expressions for sizing static buffers. Each is
 * at least as large as the result of its function. The macros do not check for overflow.
 *
 * ARGUMENTS
 *
 *   src, src_len     the input, and its length in bytes
 *   dst, dst_cap     the output buffer, and its capacity in bytes
 *   dst_len          receives the number of bytes of output
 *   image            the width, height and memory layout of a picture: see rlekit_image
 *   flags            0, or flags joined with `|`
 *   options          a struct of settings, or NULL for the defaults
 *   work, work_len   the workspace: scratch memory that you supply, and its size in bytes
 *   report           receives details about the input, and may be NULL: see rlekit_report
 *
 * - A workspace may have any alignment and any contents. You can reuse it once the call returns.
 * - A NULL pointer with a length of 0 is an empty buffer. Any other NULL pointer is refused,
 *   unless the function says that it is allowed.
 * - Memory that a call writes must not overlap any other argument. An overlap is refused.
 * - A flag that the function does not know is refused. Bit 0 is reserved for RLEKIT_STRICT.
 * - A struct with public fields begins with `size`, so that later releases can add fields. Zero
 *   the struct, set `size` to its `sizeof`, then set the fields that you need. A field left at 0
 *   takes its default. Set `size` also in a struct that the call fills in.
 *
 * RESULTS AND ERRORS
 *
 * - A function of type rlekit_status returns RLEKIT_OK or an RLEKIT_ERR_ code. For a refused
 *   argument it returns RLEKIT_ERR_BAD_ARGUMENT. To make GCC and Clang warn when you ignore a
 *   status, define RLEKIT_WARN_UNUSED before you include this file.
 * - A function of type size_t returns 0 if an argument is out of range or the size would overflow.
 * - `dst` may be smaller than the bound. It only has to hold the actual result.
 * - A call may overwrite the bytes of `dst` beyond `*dst_len`. A call that decodes a picture does
 *   not: it writes only the rows, and never the gaps between them.
 * - After an error, `*dst_len` is 0 and the contents of `dst` are unspecified.
 * - Encoded streams have no checksum, so damage can go unnoticed. To detect it, use a frame, which
 *   is rlekit's container format: see rlekit_frame_encode.
 *
 * STATE
 *
 * A streaming function keeps its state in memory that you supply, as its first argument. (The
 * run-length transform's state is optional, and comes last.)
 *
 * - Pass a state to its init function before any other use. If init has a `size` argument, pass
 *   the `sizeof` of the state.
 * - A zeroed state that has not been through init is refused. Never pass uninitialised memory.
 * - No state needs cleaning up. A state that is a struct may be on the stack, and may be copied.
 *
 * GUARANTEES
 *
 * - No input makes a call abort, hang, read outside `src[0..src_len)`, or write outside
 *   `dst[0..dst_cap)` and the workspace.
 * - No call allocates memory, does I/O or takes a lock.
 * - A call uses at most 16 KiB of stack. The limit is 64 KiB for raster and for the codecs that
 *   sort: block sorting, vertical RLE and the Burrows-Wheeler transforms.
 * - Any number of threads may call at once, if each has its own output, workspace and state. Two
 *   pictures whose rows lie in each other's gaps, such as tiles side by side in one buffer, count
 *   as separate outputs.
 */

#ifndef RLEKIT_H
#define RLEKIT_H

#include <stddef.h>
#include <stdint.h>

#if defined(RLEKIT_WARN_UNUSED) && (defined(__GNUC__) || defined(__clang__))
#define RLEKIT_MUST_USE __attribute__((__warn_unused_result__))
#else
#define RLEKIT_MUST_USE
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ================================================================================================
 * Status codes, pictures and reports
 *
 * The decoders of the standard formats (PackBits, fax, BMP, DICOM, PCX, PDF and TGA) accept
 * irregular input: input that breaks a rule of the format, but whose meaning is clear. Each such
 * case is called a repair, and is counted in the rlekit_report. RLEKIT_STRICT makes these decoders
 * accept less, and RLEKIT_SALVAGE makes them accept more.
 */

/**
 * The release that this header belongs to, as major * 10000 + minor * 100 + patch.
 */
#define RLEKIT_VERSION_NUMBER 10200

/**
 * Decoder flag: return RLEKIT_ERR_IRREGULAR instead of repairing irregular input.
 */
#define RLEKIT_STRICT 1

/**
 * Decoder flag: when data is damaged or missing, decode as much as possible instead of failing.
 * Lost pixels become white in fax and 0 in the other formats, and the report records the loss. The
 * call fails only if nothing can be decoded. This flag cannot be combined with RLEKIT_STRICT.
 */
#define RLEKIT_SALVAGE 65536

/**
 * Flag for BMP and for the TGA decoder: the first row of the stream is the last row in memory.
 */
#define RLEKIT_BOTTOM_UP 262144

/**
 * Repair: the format's end mark is missing or incomplete.
 */
#define RLEKIT_REPAIR_MISSING_END 1

/**
 * Repair: the data ended before the picture was complete. The rest of the picture was filled in.
 */
#define RLEKIT_REPAIR_SHORT 2

/**
 * Repair: a fax row could not be decoded. Decoding resumed at the next row.
 */
#define RLEKIT_REPAIR_DAMAGED_ROW 4

/**
 * Repair: a run, literal or delta went past the end of its row or of the output, and was cut off.
 */
#define RLEKIT_REPAIR_CLIPPED 8

/**
 * Repair: a packet (one coded run or literal) continued from one row into the next.
 */
#define RLEKIT_REPAIR_CROSSED_ROW 16

/**
 * Repair: the EOL codes, fill bits, alignment or padding do not match the format or the options.
 */
#define RLEKIT_REPAIR_FRAMING 32

/**
 * Repair: data was lost, and the call would have failed without RLEKIT_SALVAGE.
 */
#define RLEKIT_REPAIR_SALVAGED 64

/**
 * A row decoder's `*step`: the call consumed all of its input, and needs more.
 */
#define RLEKIT_STEP_NEEDS_INPUT 1

/**
 * A row decoder's `*step`: the call wrote the next row to `dst`.
 */
#define RLEKIT_STEP_ROW 2

/**
 * A row decoder's `*step`: the picture has no more rows.
 */
#define RLEKIT_STEP_END 3

/**
 * The result of a call: RLEKIT_OK or an RLEKIT_ERR_ code. The numbers never change, but later
 * releases may add more.
 */
typedef int32_t rlekit_status;

/**
 * Describes how a picture is laid out in memory. The pixels themselves are in `src` or `dst`.
 *
 * A row holds its pixels from left to right, with the channels interleaved (RGBRGB). Pixels of 1
 * bit are packed high bit first, and the unused bits of a row's last byte are its pad bits.
 *
 *   bytes in a row      ceil(width * channels * bits / 8)
 *   bytes in a buffer   (height - 1) * stride + bytes in a row
 *
 * An encoder needs a `src_len` of at least the buffer's size. A decoder sets `*dst_len` to that
 * size. If `stride` is larger than a row, the bytes between two rows are called a gap.
 */
typedef struct rlekit_image {
    /**
     * sizeof(rlekit_image).
     */
    size_t size;
    /**
     * The number of pixels in a row. It must be at least 1.
     */
    size_t width;
    /**
     * The number of rows.
     */
    size_t height;
    /**
     * The number of bytes from the start of one row to the start of the next. 0 means no gaps.
     */
    size_t stride;
    /**
     * The number of samples in a pixel. 0 means 1.
     */
    uint32_t channels;
    /**
     * The number of bits in a sample. 0 means 1 for fax, and 8 for every other codec.
     */
    uint32_t bits;
} rlekit_image;

/**
 * Tells how much input a decoder used, what it repaired, and where it found damage.
 *
 * After an error, only `damage_row` and `damage_offset` are valid. After RLEKIT_ERR_BAD_ARGUMENT,
 * no field is valid. Release 1.0 of the library does not write the last three fields.
 */
typedef struct rlekit_report {
    /**
     * sizeof(rlekit_report).
     */
    size_t size;
    /**
     * The number of input bytes that were used. Any bytes after them are padding or other data.
     */
    size_t src_used;
    /**
     * The number of rows found in the input, including damaged ones. 0 for a codec without rows.
     */
    size_t rows;
    /**
     * How many of those rows could not be fully recovered. Missing rows are not counted.
     */
    size_t damaged_rows;
    /**
     * The total number of repairs. It is 0 for regular input.
     */
    size_t repair_count;
    /**
     * The kinds of repair that were made, as RLEKIT_REPAIR_ bits.
     */
    uint32_t repairs;
    /**
     * Always 0.
     */
    uint32_t reserved;
    /**
     * The row in which the decoder first found data to be lost, or refused the input. SIZE_MAX if
     * neither happened. Rows count from 0 in stream order. Damage after the last row is reported
     * as the height.
     */
    size_t damage_row;
    /**
     * The offset in the input that the decoder had reached at that point, or SIZE_MAX. A bit error
     * can lie earlier than the place where it is detected.
     */
    size_t damage_offset;
    /**
     * The number of consecutive damaged rows that end with the latest row. After RLEKIT_STEP_ROW,
     * a value above 0 means that the row just written is damaged.
     */
    size_t damaged_streak;
} rlekit_report;

/**
 * Success.
 */
#define RLEKIT_OK 0

/**
 * The output does not fit in `dst_cap` bytes.
 */
#define RLEKIT_ERR_DST_TOO_SMALL 1

/**
 * The input ends too early.
 */
#define RLEKIT_ERR_TRUNCATED 2

/**
 * The input is not valid in this format.
 */
#define RLEKIT_ERR_CORRUPT 3

/**
 * A pointer is NULL, buffers overlap, a value is out of range, or a struct's `size` is not set.
 */
#define RLEKIT_ERR_BAD_ARGUMENT 4

/**
 * A size exceeds a documented limit, or does not fit in a size_t.
 */
#define RLEKIT_ERR_LIMIT 5

/**
 * `work_len` is less than the codec's work_size function returns.
 */
#define RLEKIT_ERR_WORK_TOO_SMALL 6

/**
 * The input uses the uncompressed mode of fax, which rlekit does not implement.
 */
#define RLEKIT_ERR_UNSUPPORTED 7

/**
 * The input needs a repair, and RLEKIT_STRICT is set.
 */
#define RLEKIT_ERR_IRREGULAR 8

/**
 * A checksum in a frame does not match. Data is damaged, missing or out of order.
 */
#define RLEKIT_ERR_CHECKSUM 9

/**
 * The input does not start with a frame's magic number.
 */
#define RLEKIT_ERR_NOT_A_FRAME 10

/**
 * The data has a format version that this release does not know.
 */
#define RLEKIT_ERR_UNKNOWN_VERSION 11

/**
 * A block of a frame uses a codec that this release does not know.
 */
#define RLEKIT_ERR_UNKNOWN_CODEC 12

/**
 * Returns the RLEKIT_VERSION_NUMBER of the library that the program is running with.
 */
uint32_t rlekit_version_number(void);

/**
 * Returns a one-line English description of `status`. The string is static. It is never NULL, even
 * for an unknown status.
 */
const char *rlekit_status_message(rlekit_status status);

/* ================================================================================================
 * Mespotine RLE (Meo Mespotine, 2015)
 *
 * A run-length codec for any bytes, whose output is never more than 32 bytes longer than its
 * input. A stream starts with the list: a 32-byte bitmap of the byte values that are worth coding
 * as runs. In the data after it, a listed value is followed by a count, and any other value is a
 * literal. bzip3 uses the same layout.
 */

#define RLEKIT_MESPOTINE_BOUND(src_len) ((size_t)(src_len) + 32)
#define RLEKIT_MESPOTINE_ROW_BOUND(src_len) (2 * (size_t)(src_len) + 1)

/**
 * The size of a list in bytes. Value v is listed if bit `v & 7` of byte `v >> 3` is set.
 */
#define RLEKIT_MESPOTINE_LIST_LEN 32

/**
 * Flag for rlekit_mespotine_encode_rows: choose the list from a sample of the pixels. The output
 * is about 1% larger, but still within the bound. Encoding is up to twice as fast if the rows have
 * gaps, or if the CPU has no SIMD instructions. In other cases it is no faster.
 */
#define RLEKIT_MESPOTINE_SAMPLED (1 << 19)

/**
 * Returns a `dst_cap` that is always enough for rlekit_mespotine_encode.
 */
size_t rlekit_mespotine_bound(size_t src_len);

/**
 * Encodes `src` as one stream, with the list that gives the shortest output.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encode(const uint8_t *src,
                                      size_t src_len,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      size_t *dst_len);

/**
 * Sets `*size` to the exact number of bytes that rlekit_mespotine_encode would write.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Decodes one complete stream. Returns RLEKIT_ERR_TRUNCATED if it ends inside the list or a run.
 *
 * The format has no end mark, so a stream that is cut between two runs decodes without an error.
 * To detect that, compare `*dst_len` with the size that you expect.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decode(const uint8_t *src,
                                      size_t src_len,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      size_t *dst_len);

/**
 * Sets `*size` to the exact number of bytes that rlekit_mespotine_decode would write. That is less
 * than 255 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Encodes a picture with any `channels` and `bits`. All rows share one list, and no run crosses
 * from one row into the next. The result is an ordinary stream. For `dst_cap`, call
 * rlekit_mespotine_bound with the total size of the rows. `flags` is 0 or
 * RLEKIT_MESPOTINE_SAMPLED.
 *
 * `row_ends` is NULL, or an array of `image->height` entries. Each entry receives the offset in
 * `dst` at which its row ends. The first row starts at offset 32, after the list. With these
 * offsets, rlekit_mespotine_decode_row can decode any row on its own.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encode_rows(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           const rlekit_image *image,
                                           uint32_t flags,
                                           size_t *row_ends);

/**
 * Decodes one complete stream into the rows of a picture. Runs may cross rows. Returns
 * RLEKIT_ERR_TRUNCATED if the stream has too little data for the picture, and RLEKIT_ERR_CORRUPT
 * if it has too much.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decode_rows(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           const rlekit_image *image);

/**
 * Returns a `dst_cap` that is always enough for rlekit_mespotine_encode_row, with any list.
 */
size_t rlekit_mespotine_row_bound(size_t src_len);

/**
 * Encodes one row with the 32-byte `list`, and does not write the list to `dst`. To choose a list,
 * see rlekit_mespotine_survey_init. The decoder needs the list and each row's `*dst_len`, so store
 * them too.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encode_row(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const uint8_t *list);

/**
 * Sets `*size` to the exact number of bytes that rlekit_mespotine_encode_row would write.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_row_encoded_size(const uint8_t *src,
                                                size_t src_len,
                                                size_t *size,
                                                const uint8_t *list);

/**
 * Decodes one row, which is all of `src`. `list` must be the list that the row was encoded with.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decode_row(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const uint8_t *list);

/* ================================================================================================
 * Mespotine for colour, by rows (mespotine-filtered)
 *
 * The encoder XORs each pixel with the pixel on its left, with the same pixel of a reference row,
 * or with both. It then codes the runs of zeros. A row grows by at most one byte.
 *
 * There is no header and no workspace. A row can be decoded in place over its reference row, so
 * one row of RAM is enough. A pixel may have up to 64 bits. Pixels of fewer than 8 bits are
 * filtered as whole bytes. Describe RGB565 as one channel of 16 bits.
 */

#define RLEKIT_MESPOTINE_FILTERED_BOUND(row_len, height) (((size_t)(row_len) + 1) * (size_t)(height))

/**
 * Returns a `dst_cap` that is always enough for rlekit_mespotine_filtered_encode: the size of the
 * rows, plus one byte for each row.
 */
size_t rlekit_mespotine_filtered_bound(const rlekit_image *image);

/**
 * Encodes a picture. The reference of each row is the row above it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_filtered_encode(const uint8_t *src,
                                               size_t src_len,
                                               uint8_t *dst,
                                               size_t dst_cap,
                                               size_t *dst_len,
                                               const rlekit_image *image);

/**
 * Decodes a picture. `image` must have the same width, height, channels and bits as when encoding.
 * Returns RLEKIT_ERR_TRUNCATED if `src` ends too early, and RLEKIT_ERR_CORRUPT if bytes follow the
 * last row.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_filtered_decode(const uint8_t *src,
                                               size_t src_len,
                                               uint8_t *dst,
                                               size_t dst_cap,
                                               size_t *dst_len,
                                               const rlekit_image *image);

/**
 * Encodes the row in `src`, and writes at most `src_len` + 1 bytes.
 *
 * - `src` must not be empty.
 * - `pixel_len` is the number of bytes in a pixel, ceil(channels * bits / 8), from 1 to 8.
 * - `reference` is NULL, or a row of `src_len` bytes that the decoder will also have. It is
 *   usually the row above, or the same row of the previous video frame.
 *
 * If you pass NULL for the first row and the row above for the others, the outputs together are
 * the same as that of rlekit_mespotine_filtered_encode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_filtered_encode_row(const uint8_t *src,
                                                   size_t src_len,
                                                   uint8_t *dst,
                                                   size_t dst_cap,
                                                   size_t *dst_len,
                                                   size_t pixel_len,
                                                   const uint8_t *reference);

/**
 * Decodes one row from the start of `src` into the `row_len` bytes at `row`. Sets `*src_used` to
 * the number of input bytes that the row took. More rows may follow in `src`.
 *
 * `pixel_len` and the contents of `reference` must be the same as when encoding. The stream
 * does not record them, so other values give wrong pixels and no error. To decode in place, pass
 * `row` as `reference`. Returns RLEKIT_ERR_CORRUPT if the row needs a reference and `reference` is
 * NULL.
 *
 * After an error, `row` is unchanged and `*src_used` is 0. After RLEKIT_ERR_TRUNCATED you can
 * therefore call again with more input.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_filtered_decode_row(const uint8_t *src,
                                                   size_t src_len,
                                                   size_t *src_used,
                                                   uint8_t *row,
                                                   size_t row_len,
                                                   size_t pixel_len,
                                                   const uint8_t *reference);

/* ================================================================================================
 * mod1 and mod2 RLE (Michael Maniscalco, 2001)
 *
 * These codecs prepare data for an entropy coder. Used alone on pictures, they compress less than
 * Mespotine RLE. A run of three or more bytes becomes a shorter run in a stream of symbols, plus a
 * few bits in a stream of codes. mod1 halves the length of the run, and mod2 reduces it to its
 * logarithm.
 *
 * The encode functions write a block: a header of 1 to 10 bytes, and both streams. The split and
 * join functions use a separate buffer for each stream.
 */

#define RLEKIT_MOD1_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
#define RLEKIT_MOD2_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
/* A `codes_cap` that is always enough for the split functions. */
#define RLEKIT_MOD_CODES_BOUND(src_len) ((size_t)(src_len) / 20 + 1)

/**
 * Returns a `dst_cap` that is always enough for rlekit_mod1_encode.
 */
size_t rlekit_mod1_bound(size_t src_len);

/**
 * Encodes `src` as one block. The call is fastest if `dst_cap` is at least the bound.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_encode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Decodes one complete block. Returns RLEKIT_ERR_TRUNCATED if the block is incomplete, and
 * RLEKIT_ERR_CORRUPT if bytes follow it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_decode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Sets `*size` to the exact number of bytes that rlekit_mod1_decode would write. That is less than
 * 2 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Encodes `src` into two buffers, for use with your own entropy coder. `src_len` bytes are enough
 * for `symbols`, and RLEKIT_MOD_CODES_BOUND(src_len) bytes for `codes`. `*symbols_len` and
 * `*codes_len` receive the number of bytes written to each.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_split(const uint8_t *src,
                                size_t src_len,
                                uint8_t *symbols,
                                size_t symbols_cap,
                                size_t *symbols_len,
                                uint8_t *codes,
                                size_t codes_cap,
                                size_t *codes_len);

/**
 * Decodes the two streams that rlekit_mod1_split wrote. Returns RLEKIT_ERR_TRUNCATED if there are
 * too few codes for the symbols, and RLEKIT_ERR_CORRUPT if there are too many.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_join(const uint8_t *symbols,
                               size_t symbols_len,
                               const uint8_t *codes,
                               size_t codes_len,
                               uint8_t *dst,
                               size_t dst_cap,
                               size_t *dst_len);

/**
 * Returns a `dst_cap` that is always enough for rlekit_mod2_encode.
 */
size_t rlekit_mod2_bound(size_t src_len);

/**
 * Encodes `src` as one block. The call is fastest if `dst_cap` is at least the bound.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_encode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Decodes one complete block. Returns RLEKIT_ERR_TRUNCATED if the block is incomplete,
 * RLEKIT_ERR_CORRUPT if bytes follow it, and RLEKIT_ERR_LIMIT if the length of a run does not fit
 * in a size_t.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_decode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Sets `*size` to the exact number of bytes that rlekit_mod2_decode would write. A block of 50
 * bytes can decode to terabytes, so check the size against your own limit before you allocate.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Encodes `src` into two buffers, for use with your own entropy coder. `src_len` bytes are enough
 * for `symbols`, and RLEKIT_MOD_CODES_BOUND(src_len) bytes for `codes`. `*symbols_len` and
 * `*codes_len` receive the number of bytes written to each.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_split(const uint8_t *src,
                                size_t src_len,
                                uint8_t *symbols,
                                size_t symbols_cap,
                                size_t *symbols_len,
                                uint8_t *codes,
                                size_t codes_cap,
                                size_t *codes_len);

/**
 * Decodes the two streams that rlekit_mod2_split wrote. Returns RLEKIT_ERR_TRUNCATED if there are
 * too few codes for the symbols, and RLEKIT_ERR_CORRUPT if there are too many.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_join(const uint8_t *symbols,
                               size_t symbols_len,
                               const uint8_t *codes,
                               size_t codes_len,
                               uint8_t *dst,
                               size_t dst_cap,
                               size_t *dst_len);

/* ================================================================================================
 * PackBits (TIFF Compression 32773)
 *
 * To write a TIFF strip or tile, use rlekit_packbits_encode_rows, which encodes each row
 * separately as TIFF requires. To read one, use rlekit_packbits_decode_rows or
 * rlekit_packbits_decode_exact. Both stop at the expected size, and so ignore any padding after
 * the data.
 */

#define RLEKIT_PACKBITS_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 1)

/**
 * Returns a `dst_cap` that is always enough for rlekit_packbits_encode.
 */
size_t rlekit_packbits_bound(size_t src_len);

/**
 * Encodes all of `src` as a single row.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_encode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len);

/**
 * Decodes all of `src`. Returns RLEKIT_ERR_TRUNCATED if it ends inside a packet.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_decode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len);

/**
 * Sets `*size` to the number of bytes that rlekit_packbits_decode would write. That is at most
 * 64 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Decodes exactly `dst_cap` bytes, and ignores the rest of `src`. Returns RLEKIT_ERR_TRUNCATED if
 * `src` ends before that. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
 *
 * Reports RLEKIT_REPAIR_CLIPPED if the last packet is too long.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_decode_exact(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           uint32_t flags,
                                           rlekit_report *report);

/**
 * Returns a `dst_cap` that is always enough for rlekit_packbits_encode_rows: n + ceil(n / 128)
 * bytes for each row of n bytes.
 */
size_t rlekit_packbits_rows_bound(const rlekit_image *image);

/**
 * Encodes each row of a picture separately. The picture may have any `channels` and `bits`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_encode_rows(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const rlekit_image *image);

/**
 * Does the same as rlekit_packbits_encode_rows, and also records where each row ends.
 *
 * `row_ends` is NULL, or an array of `image->height` entries. Each entry receives the offset in
 * `dst` at which its row ends. The row lengths in a PSD file are the differences of these offsets.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_encode_rows_indexed(const uint8_t *src,
                                                  size_t src_len,
                                                  uint8_t *dst,
                                                  size_t dst_cap,
                                                  size_t *dst_len,
                                                  const rlekit_image *image,
                                                  size_t *row_ends);

/**
 * Decodes until the picture is complete, and ignores the rest of `src`. Returns
 * RLEKIT_ERR_TRUNCATED if `src` ends before that. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
 *
 * Reports RLEKIT_REPAIR_CROSSED_ROW if a packet spans rows, and RLEKIT_REPAIR_CLIPPED if the last
 * packet is too long.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_decode_rows(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const rlekit_image *image,
                                          uint32_t flags,
                                          rlekit_report *report);

/* ================================================================================================
 * CCITT fax: the options of Modified Huffman, T.4 and T.6 (Groups 3 and 4)
 *
 * A fax picture has 1 channel of 1 bit, and is at most RLEKIT_FAX_MAX_WIDTH pixels wide. A black
 * pixel is 1, unless RLEKIT_FAX_WHITE_IS_1 is set. The fax sections use these terms:
 *
 *   1D row   a row that is coded on its own, as run lengths
 *   2D row   a row that is coded relative to the row above
 *   EOL      the end-of-line code: eleven 0 bits and a 1
 *   RTC      "return to control", the end mark of a T.4 page: six EOLs
 *   EOFB     "end of facsimile block", the end mark of a T.6 page: two EOLs
 *
 * For a TIFF or PDF file, let rlekit_fax_options_from_tiff or rlekit_fax_options_from_pdf fill in
 * the options, then add your own flags with `|=`. If you set the options yourself, put the coding
 * in `.coding`. `.flags = RLEKIT_FAX_G4` compiles too, but turns on unrelated options.
 *
 * docs/formats/fax.md lists what the decoder repairs.
 */

/**
 * The maximum width in pixels. For a wider picture, calls return RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_FAX_MAX_WIDTH 16777216

/**
 * Coding: Modified Huffman. Every row is 1D and starts on a byte boundary. TIFF Compression 2.
 */
#define RLEKIT_FAX_MH 14

/**
 * Coding: T.4 in which every row is 1D and follows an EOL. TIFF Compression 3, or K = 0 in PDF.
 */
#define RLEKIT_FAX_G3 15

/**
 * Coding: T.6. Every row is 2D, and EOFB ends the page. TIFF Compression 4, or K < 0 in PDF.
 */
#define RLEKIT_FAX_G4 17

/**
 * Coding: T.4 with both 1D and 2D rows. TIFF Compression 3 with bit 0 of T4Options set, or K > 0
 * in PDF.
 */
#define RLEKIT_FAX_G3_2D 16

/**
 * Flag: the bits of each encoded byte are in order from low to high (TIFF FillOrder 2). Pixels in
 * memory are always packed high bit first.
 */
#define RLEKIT_FAX_LSB_FIRST 2

/**
 * Flag: a white pixel is 1 and a black pixel is 0, as in PDF without BlackIs1.
 */
#define RLEKIT_FAX_WHITE_IS_1 4

/**
 * Flag: fill bits (zeros) before each row's EOL make the EOL end on a byte boundary. This is bit 2
 * of TIFF's T4Options.
 */
#define RLEKIT_FAX_FILL_BITS 8

/**
 * Flag: each encoded row is padded with zeros to a byte boundary (EncodedByteAlign in PDF).
 */
#define RLEKIT_FAX_BYTE_ALIGN 16

/**
 * Flag: each encoded row is padded with zeros to a 16-bit boundary. With RLEKIT_FAX_MH, this is
 * TIFF Compression 32771.
 */
#define RLEKIT_FAX_WORD_ALIGN 32

/**
 * Flag: an EOL precedes each row. This is the default for RLEKIT_FAX_G3 and RLEKIT_FAX_G3_2D.
 */
#define RLEKIT_FAX_EOL 64

/**
 * Flag: rows have no EOL. This is the default for RLEKIT_FAX_MH and RLEKIT_FAX_G4.
 */
#define RLEKIT_FAX_NO_EOL 128

/**
 * Flag: an end mark follows the last row: EOFB in T.6, and RTC in the other codings. This is the
 * default for RLEKIT_FAX_G4.
 */
#define RLEKIT_FAX_END_MARK 256

/**
 * Flag: no end mark follows the last row. This is the default for every coding but RLEKIT_FAX_G4.
 */
#define RLEKIT_FAX_NO_END_MARK 512

/**
 * Decoder flag: replace a damaged row with the last undamaged row, as fax machines do.
 */
#define RLEKIT_FAX_REPEAT_ABOVE 131072

/**
 * Flag for rlekit_fax_encoder_init and rlekit_fax_decoder_init: each push call handles many rows.
 * This is up to twice as fast as one call for each row. The rows must lie in memory without gaps,
 * so a larger `image->stride` is refused. The calls for whole pictures ignore this flag.
 */
#define RLEKIT_FAX_MANY_ROWS 2097152

/**
 * Describes the format of a fax stream.
 */
typedef struct rlekit_fax_options {
    /**
     * sizeof(rlekit_fax_options).
     */
    size_t size;
    /**
     * RLEKIT_FAX_MH, RLEKIT_FAX_G3, RLEKIT_FAX_G3_2D or RLEKIT_FAX_G4. 0 means RLEKIT_FAX_G4.
     */
    uint32_t coding;
    /**
     * Any of the RLEKIT_FAX_ flags, and optionally RLEKIT_STRICT or RLEKIT_SALVAGE. Flags that
     * contradict each other are refused.
     */
    uint32_t flags;
    /**
     * With RLEKIT_FAX_G3_2D, the encoder makes every k-th row 1D. 0 means 2. Decoders ignore it.
     */
    uint32_t k;
    /**
     * Must be 0.
     */
    uint32_t reserved;
    /**
     * The minimum number of bits in a row, including its fill bits and the EOL after it. In T.4
     * this is the bit rate of the line times the minimum scan time. The value may be at most 8192,
     * and a value above 0 requires EOLs. The encoder lengthens shorter rows with fill bits, so add
     * (min_row_bits + 7) / 8 bytes for each row to the bound.
     */
    size_t min_row_bits;
} rlekit_fax_options;

/**
 * The values of the TIFF tags that affect fax coding. Leave a field 0 if the page lacks that tag.
 */
typedef struct rlekit_fax_tiff_tags {
    /**
     * sizeof(rlekit_fax_tiff_tags).
     */
    size_t size;
    /**
     * Compression: 2, 3, 4 or 32771.
     */
    uint32_t compression;
    /**
     * T4Options. It is used only with Compression 3.
     */
    uint32_t t4_options;
    /**
     * FillOrder.
     */
    uint32_t fill_order;
    /**
     * ResolutionUnit.
     */
    uint32_t resolution_unit;
    /**
     * YResolution. It is needed only for encoding, where it selects `k`.
     */
    float y_resolution;
    /**
     * Must be 0.
     */
    uint32_t reserved;
} rlekit_fax_tiff_tags;

/**
 * The DecodeParms of PDF's CCITTFaxDecode filter that affect the coding. In every field, 0 stands
 * for PDF's default. In the rlekit_image, set `width` to Columns (1728 if absent), and `height` to
 * the /Height of the PDF image.
 */
typedef struct rlekit_fax_pdf_params {
    /**
     * sizeof(rlekit_fax_pdf_params).
     */
    size_t size;
    /**
     * K.
     */
    int32_t k;
    /**
     * Nonzero if EndOfLine is true.
     */
    uint32_t end_of_line;
    /**
     * Nonzero if EncodedByteAlign is true.
     */
    uint32_t encoded_byte_align;
    /**
     * Nonzero if EndOfBlock is false.
     */
    uint32_t no_end_of_block;
    /**
     * Nonzero if BlackIs1 is true.
     */
    uint32_t black_is_1;
    /**
     * Must be 0.
     */
    uint32_t reserved;
} rlekit_fax_pdf_params;

/**
 * Fills in `options` for a TIFF strip or tile. Set `options->size` first. With these options, the
 * encoder writes the same bytes as libtiff. Returns RLEKIT_ERR_BAD_ARGUMENT if `tags->compression`
 * is not a fax coding.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_options_from_tiff(struct rlekit_fax_options *options,
                                           const struct rlekit_fax_tiff_tags *tags);

/**
 * Fills in `options` for a PDF stream. Set `options->size` first. With these options, the decoder
 * writes the same pixels as PDF's CCITTFaxDecode filter.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_options_from_pdf(struct rlekit_fax_options *options,
                                          const struct rlekit_fax_pdf_params *params);

/* ================================================================================================
 * CCITT fax: whole pictures
 */

#define RLEKIT_FAX_BOUND(width, height) \
    ((size_t)(height) * (((size_t)(width) + 7) / 8 * 7 + 7) + 12)
#define RLEKIT_FAX_WORK_SIZE(width) (21 * (size_t)(width) + 4864)

/**
 * Returns a `dst_cap` that is always enough for rlekit_fax_encode, with any options except
 * `min_row_bits`.
 */
size_t rlekit_fax_bound(const rlekit_image *image);

/**
 * Returns the size of the workspace for the three functions below. It depends only on the width.
 */
size_t rlekit_fax_work_size(const rlekit_image *image);

/**
 * Encodes a picture, which must have at least one row. The pad bits of its rows are ignored.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image,
                                const rlekit_fax_options *options,
                                void *work,
                                size_t work_len);

/**
 * Decodes a picture, and sets the pad bits of its rows to 0.
 *
 * If `image->height` is 0, the call decodes all the rows in the input. Otherwise it stops at that
 * height, and makes any missing rows white. `report->rows` is the number of rows that it found.
 *
 * Returns RLEKIT_ERR_TRUNCATED if the input has no complete row. Returns RLEKIT_ERR_CORRUPT if
 * there is damage with no EOL to resume from, or if more of the input is damaged than intact. With
 * RLEKIT_SALVAGE, the call succeeds in these cases as long as any pixel can be decoded.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_decode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image,
                                const rlekit_fax_options *options,
                                void *work,
                                size_t work_len,
                                rlekit_report *report);

/**
 * Sets `*rows` to the `report->rows` that rlekit_fax_decode would give, without writing any
 * pixels. Call it with a height of 0 to size the buffer for a page of unknown height.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_count_rows(const uint8_t *src,
                                    size_t src_len,
                                    size_t *rows,
                                    const rlekit_image *image,
                                    const rlekit_fax_options *options,
                                    void *work,
                                    size_t work_len);

/* ================================================================================================
 * CCITT fax: a row at a time
 *
 * The encoder and the decoder keep their state in the `state_len` bytes at `state`. That memory
 * may have any alignment. It must not be moved or copied after the init call.
 *
 * RLEKIT_FAX_STATE_SIZE is enough in every build of the library. The small build (`make SMALL=1`)
 * also accepts two smaller sizes, for which other builds return RLEKIT_ERR_WORK_TOO_SMALL:
 *
 *   RLEKIT_SMALL_FAX_STATE_SIZE     for any state, or as the workspace for a whole picture
 *   RLEKIT_SMALL_FAX_ENCODER_SIZE   for the state of a row encoder
 *
 * In the small build, rlekit_fax_state_size and rlekit_fax_work_size return the small size too. It
 * holds any regular stream, but has two limits on irregular ones: see docs/formats/fax.md.
 */

#define RLEKIT_FAX_STATE_SIZE(width) (RLEKIT_FAX_WORK_SIZE(width) + 320)
#define RLEKIT_SMALL_FAX_ENCODER_SIZE(width) \
    (((size_t)(width) + 32) * ((width) < 2048 ? 11 : (width) < 4096 ? 12 : (width) < 65536 ? 16 : 25) / 4 + \
     (size_t)(width) + 1416)
#define RLEKIT_SMALL_FAX_STATE_SIZE(width) \
    (RLEKIT_SMALL_FAX_ENCODER_SIZE(width) + 3 * (size_t)(width) / 8 + 1272)

/**
 * The same as RLEKIT_STEP_NEEDS_INPUT.
 */
#define RLEKIT_FAX_STEP_NEEDS_INPUT 1

/**
 * The same as RLEKIT_STEP_ROW.
 */
#define RLEKIT_FAX_STEP_ROW 2

/**
 * The same as RLEKIT_STEP_END.
 */
#define RLEKIT_FAX_STEP_END 3

/**
 * Returns the size of the state of a row encoder or decoder. It depends only on the width.
 */
size_t rlekit_fax_state_size(const rlekit_image *image);

/**
 * Initialises `state` for encoding a page. `image->height` and `image->stride` are not used.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_encoder_init(void *state,
                                      size_t state_len,
                                      const rlekit_image *image,
                                      const rlekit_fax_options *options);

/**
 * Encodes the row at `src`. Only complete bytes are output: up to 7 bits stay in the state until
 * the next call. After an error you can pass the same row again.
 *
 * With RLEKIT_FAX_MANY_ROWS, the call encodes all of `src`, which must be a whole number of rows.
 * It then needs one byte of `dst` beyond `*dst_len`, as scratch space for the leftover bits.
 *
 * For n rows, a `dst_cap` of RLEKIT_FAX_BOUND(width, n) + n * ((min_row_bits + 7) / 8) is always
 * enough.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_encoder_push(void *state,
                                      size_t state_len,
                                      const uint8_t *src,
                                      size_t src_len,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      size_t *dst_len);

/**
 * Ends the page. Writes the leftover bits, and the end mark if the options ask for one: at most 12
 * bytes in all. Writes nothing if the page has no rows. The next row that you push starts a new
 * page. After an error you can call this function again.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_encoder_finish(void *state,
                                        size_t state_len,
                                        uint8_t *dst,
                                        size_t dst_cap,
                                        size_t *dst_len);

/**
 * Initialises `state` for decoding a page. `image->height` may be 0 if it is unknown.
 * `image->stride` is not used.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_decoder_init(void *state,
                                      size_t state_len,
                                      const rlekit_image *image,
                                      const rlekit_fax_options *options);

/**
 * Consumes input until it can write the next row to `dst`. The input may come in pieces of any
 * size. Sets `*src_used` to the number of bytes consumed, and `*step` to one of these values:
 *
 *   RLEKIT_STEP_ROW           `dst` holds a row. Call again with the rest of `src`, even if empty.
 *   RLEKIT_STEP_NEEDS_INPUT   Call again with the next piece of input.
 *   RLEKIT_STEP_END           The page has no more rows.
 *
 * Pass a nonzero `last` if no input follows `src`. The decoder reads ahead, so it may hold back
 * the final rows until it sees `last`, EOFB or RTC.
 *
 * `report` covers the page so far. Its `damaged_streak` is above 0 if the row just written is
 * damaged. Its `src_used` does not count the bytes that were only read ahead.
 *
 * The rows and errors are the same as from rlekit_fax_decode, except that a page with too few rows
 * ends early instead of being filled with white. After an error in the input, every later call
 * returns the same error.
 *
 * With RLEKIT_FAX_MANY_ROWS, RLEKIT_STEP_ROW means one or more rows, and the call may overwrite
 * all of `dst`. The number of rows is the increase in `report->rows` since the previous
 * RLEKIT_STEP_ROW, so `report` must not be NULL. A damaged row is always returned on its own.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_decoder_push(void *state,
                                      size_t state_len,
                                      const uint8_t *src,
                                      size_t src_len,
                                      size_t *src_used,
                                      uint32_t last,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      uint32_t *step,
                                      rlekit_report *report);

/* ================================================================================================
 * CCITT fax: streams of unknown format
 */

/**
 * The size in bytes of the workspace for rlekit_fax_guess.
 */
#define RLEKIT_FAX_GUESS_WORK_SIZE 147712

/**
 * Confidence: the stream decodes without errors, but is so short that another format may fit too.
 */
#define RLEKIT_FAX_CONFIDENCE_LOW 1

/**
 * Confidence: many rows decode without errors, but the stream is damaged or truncated.
 */
#define RLEKIT_FAX_CONFIDENCE_MEDIUM 2

/**
 * Confidence: many rows decode, and there is no error in the part that was examined.
 */
#define RLEKIT_FAX_CONFIDENCE_HIGH 3

/**
 * The results of rlekit_fax_guess that are not part of the options.
 */
typedef struct rlekit_fax_findings {
    /**
     * sizeof(rlekit_fax_findings).
     */
    size_t size;
    /**
     * The width of the page in pixels.
     */
    size_t width;
    /**
     * 1 if `width` is only a lower limit. A T.6 stream reveals its width only if a row ends in
     * horizontal mode. If no row does, a greater width decodes to the same picture with a margin.
     * A blank page gives a width of 1.
     */
    uint32_t is_least_width;
    /**
     * An RLEKIT_FAX_CONFIDENCE_ value.
     */
    uint32_t confidence;
} rlekit_fax_findings;

/**
 * Detects the coding, bit order, alignment and width of a stream from its first 128 KiB. Fills in
 * `findings`, and the `options` to decode the stream with. Set `size` in both structs first.
 * Neither may be NULL.
 *
 * Returns RLEKIT_ERR_CORRUPT if no format is recognised: the input is not fax data, or is too short
 * to tell.
 *
 * Every field of `options` is overwritten, so add your own flags afterwards. The stream does not
 * tell whether white should be 0 or 1, so RLEKIT_FAX_WHITE_IS_1 is never set.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_guess(const uint8_t *src,
                               size_t src_len,
                               rlekit_fax_options *options,
                               struct rlekit_fax_findings *findings,
                               void *work,
                               size_t work_len);

/* ================================================================================================
 * raster: a lossless codec for pictures
 *
 * raster codes drawings as runs of copied pixels, photographs by prediction, and scanned pages as
 * T.6. A pixel is either 1 bit, or 1 to 4 channels of 8 or 16 bits. Other formats are refused.
 * Every byte of every row is restored exactly, including the pad bits of 1-bit rows.
 *
 * A stream starts with a header that records the picture's width, height, channels and bits. The
 * rows follow in bands: groups of rows that are coded independently. To use several threads, see
 * rlekit_raster_encode_bands and rlekit_raster_decode_range.
 */

/**
 * Encoder flag: skip the copies and the Huffman codes (the codec "raster-fast"). This is faster,
 * but photographs hardly shrink.
 */
#define RLEKIT_RASTER_FAST 4

/**
 * Encoder flag: record that 16-bit samples have their high byte first. Ignored for other depths.
 */
#define RLEKIT_RASTER_BIG_ENDIAN 2

/**
 * Encoder flag: write version 1 of the format, which release 1.0 can read. The output is byte for
 * byte the same as that release's.
 */
#define RLEKIT_RASTER_VERSION_1 1048576

/**
 * The maximum size of a stream's header in bytes.
 */
#define RLEKIT_RASTER_MAX_HEADER_LEN 22

/**
 * Returns a `dst_cap` that is always enough for rlekit_raster_encode or
 * rlekit_raster_encode_bands. It exceeds the size of the rows by at most 0.02% plus 64 bytes.
 */
size_t rlekit_raster_bound(const rlekit_image *image);

/**
 * Returns the size of the workspace for encoding or decoding `image`, or any range of its rows. It
 * is less than 1.5 MiB for any picture.
 */
size_t rlekit_raster_work_size(const rlekit_image *image);

/**
 * Encodes a picture. `flags` is any combination of the three encoder flags above.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_encode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len,
                                   const rlekit_image *image,
                                   uint32_t flags,
                                   void *work,
                                   size_t work_len);

/**
 * Decodes one complete stream, whatever flags it was encoded with.
 *
 * You choose `image->stride`. The other fields of `image` must match the stream:
 * rlekit_raster_info reads them. A mismatch returns RLEKIT_ERR_BAD_ARGUMENT, or RLEKIT_ERR_CORRUPT
 * if the cause is a damaged header.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_decode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len,
                                   const rlekit_image *image,
                                   void *work,
                                   size_t work_len);

/**
 * Decodes `row_count` rows, beginning with row `first_row`, to the start of `dst`. `src` is the
 * whole stream, and `image` describes the whole picture.
 *
 * Only the bands that contain these rows are decoded. To avoid decoding a band in two threads,
 * start each range at a multiple of rlekit_raster_band_rows.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_decode_range(const uint8_t *src,
                                         size_t src_len,
                                         uint8_t *dst,
                                         size_t dst_cap,
                                         size_t *dst_len,
                                         const rlekit_image *image,
                                         size_t first_row,
                                         size_t row_count,
                                         void *work,
                                         size_t work_len);

/**
 * Reads a stream's header, and fills in `image` with a stride of 0. Set `image->size` first.
 *
 * If `flags` is not NULL, it receives RLEKIT_RASTER_BIG_ENDIAN or 0. This tells the byte order of
 * 16-bit samples, which decoding never changes.
 *
 * A header can claim any size. For untrusted input, call rlekit_raster_decoded_size before you
 * allocate.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_info(const uint8_t *src,
                                 size_t src_len,
                                 rlekit_image *image,
                                 uint32_t *flags);

/**
 * Sets `*size` to the number of bytes in the decoded picture, without gaps. `src` must be the
 * whole stream. The call checks that every band is present, so a forged header alone cannot make
 * you allocate a large buffer.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Returns the number of rows in a band. It does not depend on `image->height`. The last band of a
 * picture may have fewer rows.
 */
size_t rlekit_raster_band_rows(const rlekit_image *image);

/**
 * Writes only the header of a stream. `image` describes the whole picture. Pass the same `flags`
 * as to rlekit_raster_encode_bands.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_encode_header(uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const rlekit_image *image,
                                          uint32_t flags);

/**
 * Encodes some consecutive rows of a picture, without a header. `src` and `image` describe only
 * these rows. In every part but the last, the height must be a multiple of
 * rlekit_raster_band_rows.
 *
 * Parts can be encoded on different threads. The header followed by the parts in order is exactly
 * the output of rlekit_raster_encode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_encode_bands(const uint8_t *src,
                                         size_t src_len,
                                         uint8_t *dst,
                                         size_t dst_cap,
                                         size_t *dst_len,
                                         const rlekit_image *image,
                                         uint32_t flags,
                                         void *work,
                                         size_t work_len);

/* ================================================================================================
 * Frames: a container with checksums, a block at a time
 *
 * A frame is a sequence of blocks. Each block has a header that records its codec, its sizes and a
 * checksum, so a reader needs no other information to decode it.
 *
 * If all your data is in memory, use rlekit_frame_encode and rlekit_frame_decode in the next
 * section. The functions here handle one block at a time, for streaming and for threads.
 *
 * To write a frame:
 *
 * 1. Call rlekit_frame_writer_init, and output the bytes that it writes.
 * 2. For each block, call rlekit_frame_encode_block and then rlekit_frame_writer_link, and output
 *    the block. Split a picture of more than RLEKIT_FRAME_MAX_BLOCK_LEN bytes between rows.
 * 3. Call rlekit_frame_writer_finish, and output the bytes that it writes.
 *
 * To read a frame:
 *
 * 1. Pass the first RLEKIT_FRAME_START_LEN bytes to rlekit_frame_reader_init.
 * 2. Pass the next RLEKIT_FRAME_HEADER_LEN bytes to rlekit_frame_reader_next. Stop if it sets
 *    `block.is_end`.
 * 3. Pass the `block.len` bytes that start with that same header to rlekit_frame_decode_block.
 *    Move past them, and repeat from step 2.
 *
 * Encoding and decoding a block need no state, so they can run on any thread and in any order. The
 * writer and the reader must see the blocks in order. examples/frame_pipe.c shows both directions.
 */

#define RLEKIT_FRAME_BLOCK_BOUND(src_len) ((size_t)(src_len) + RLEKIT_FRAME_HEADER_LEN)

/**
 * The number of bytes at the start of a frame, before its first block.
 */
#define RLEKIT_FRAME_START_LEN 5

/**
 * The size in bytes of a block's header, and also of the end mark of a frame.
 */
#define RLEKIT_FRAME_HEADER_LEN 28

/**
 * The maximum decoded size of a block: 16 MiB.
 */
#define RLEKIT_FRAME_MAX_BLOCK_LEN 16777216

/**
 * The maximum width in pixels of a picture in a frame.
 */
#define RLEKIT_FRAME_MAX_WIDTH 1048576

/**
 * Flag: 16-bit samples have their high byte first. Each block records this for the reader.
 */
#define RLEKIT_FRAME_BIG_ENDIAN 2

/**
 * Codec: no compression.
 */
#define RLEKIT_CODEC_STORED 1

/**
 * Codec: Mespotine.
 */
#define RLEKIT_CODEC_MESPOTINE 2

/**
 * Codec: bit-level Mespotine.
 */
#define RLEKIT_CODEC_MESPOTINE_BITS 3

/**
 * Codec: mod1.
 */
#define RLEKIT_CODEC_MOD1 4

/**
 * Codec: mod2.
 */
#define RLEKIT_CODEC_MOD2 5

/**
 * Codec: mod2 with arithmetic-coded codes.
 */
#define RLEKIT_CODEC_MOD2_ARITH 6

/**
 * Codec: PackBits. With an image, each row is encoded separately.
 */
#define RLEKIT_CODEC_PACKBITS 7

/**
 * Codec: PDF's RunLengthDecode.
 */
#define RLEKIT_CODEC_PDF_RL 8

/**
 * Codec: vertical RLE.
 */
#define RLEKIT_CODEC_VERTICAL 9

/**
 * Codec: block sorting.
 */
#define RLEKIT_CODEC_BLOCKSORT 10

/**
 * Codec: block sorting with M99.
 */
#define RLEKIT_CODEC_BLOCKSORT_M99 11

/**
 * Codec: raster; needs an image.
 */
#define RLEKIT_CODEC_RASTER 12

/**
 * Codec: raster without Huffman coding; needs an image.
 */
#define RLEKIT_CODEC_RASTER_FAST 13

/**
 * Codec: Modified Huffman; needs a 1-bit image.
 */
#define RLEKIT_CODEC_MH 14

/**
 * Codec: T.4 1D; needs a 1-bit image.
 */
#define RLEKIT_CODEC_G3 15

/**
 * Codec: T.4 2D; needs a 1-bit image.
 */
#define RLEKIT_CODEC_G3_2D 16

/**
 * Codec: T.6; needs a 1-bit image.
 */
#define RLEKIT_CODEC_G4 17

/**
 * Codec: BMP's RLE4; needs an image with one byte for each pixel, and values below 16.
 */
#define RLEKIT_CODEC_BMP_RLE4 18

/**
 * Codec: BMP's RLE8; needs an image with one byte for each pixel.
 */
#define RLEKIT_CODEC_BMP_RLE8 19

/**
 * Codec: TGA; needs an image.
 */
#define RLEKIT_CODEC_TGA 20

/**
 * Codec: PCX; needs an image.
 */
#define RLEKIT_CODEC_PCX 21

/**
 * Codec: DICOM RLE; needs an image.
 */
#define RLEKIT_CODEC_DICOM 22

/**
 * Codec: Mespotine with counts for single bytes. Release 1.0 cannot read it.
 */
#define RLEKIT_CODEC_MESPOTINE_SINGLES 23

/**
 * Codec: Mespotine on filtered rows; needs an image. Releases before 1.2 cannot read it.
 */
#define RLEKIT_CODEC_MESPOTINE_FILTERED 24

/**
 * The settings for encoding a frame or a block.
 */
typedef struct rlekit_frame_options {
    /**
     * sizeof(rlekit_frame_options).
     */
    size_t size;
    /**
     * An RLEKIT_CODEC_ value; 0 means RLEKIT_CODEC_MESPOTINE.
     */
    uint32_t codec;
    /**
     * Any combination of RLEKIT_FRAME_BIG_ENDIAN and RLEKIT_RASTER_VERSION_1.
     */
    uint32_t flags;
} rlekit_frame_options;

/**
 * The state for writing one frame.
 */
typedef struct rlekit_frame_writer {
    uint64_t opaque[8];
} rlekit_frame_writer;

/**
 * The state for reading one frame.
 */
typedef struct rlekit_frame_reader {
    uint64_t opaque[8];
} rlekit_frame_reader;

/**
 * Describes one block. rlekit_frame_reader_next fills it in from the block's header, after
 * checking that the values are within the limits.
 */
typedef struct rlekit_frame_block {
    /**
     * sizeof(rlekit_frame_block).
     */
    size_t size;
    /**
     * The encoded size of the block in bytes, including its header.
     */
    size_t len;
    /**
     * The decoded size of the block in bytes.
     */
    size_t decoded_size;
    /**
     * The size of the workspace for decoding the block. It may be 0.
     */
    size_t work_size;
    /**
     * The width in pixels. If the block is not a picture, this and the next three fields are 0.
     */
    size_t width;
    /**
     * The number of rows in this block.
     */
    size_t height;
    /**
     * The number of samples in a pixel.
     */
    uint32_t channels;
    /**
     * The number of bits in a sample.
     */
    uint32_t bits;
    /**
     * An RLEKIT_CODEC_ value.
     */
    uint32_t codec;
    /**
     * 1 if the header is the frame's end mark instead of a block. Only `len` is then set as well.
     */
    uint32_t is_end;
    /**
     * RLEKIT_FRAME_BIG_ENDIAN, or 0.
     */
    uint32_t flags;
    /**
     * Always 0.
     */
    uint32_t reserved;
} rlekit_frame_block;

/**
 * Returns a `dst_cap` that is always enough for rlekit_frame_encode_block.
 */
size_t rlekit_frame_block_bound(size_t src_len);

/**
 * Returns a workspace size that is enough for rlekit_frame_encode_block with these arguments. If
 * the codec needs no workspace, the result is 1, because 0 means an error. You may then pass NULL
 * and 0 as the workspace.
 */
size_t rlekit_frame_work_size(size_t src_len,
                              const rlekit_image *image,
                              const struct rlekit_frame_options *options);

/**
 * Encodes `src` as one block. Pass the block to rlekit_frame_writer_link before you output it.
 *
 * `image` is NULL if the data is not a picture. Otherwise it must describe all of `src`, without
 * gaps. If the codec does not shrink the data, or could not restore it exactly, the block stores
 * the data uncompressed.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_encode_block(const uint8_t *src,
                                        size_t src_len,
                                        uint8_t *dst,
                                        size_t dst_cap,
                                        size_t *dst_len,
                                        const rlekit_image *image,
                                        const struct rlekit_frame_options *options,
                                        void *work,
                                        size_t work_len);

/**
 * Decodes the block whose header is at the start of `src`, and verifies its checksum. Returns
 * RLEKIT_ERR_CORRUPT or RLEKIT_ERR_CHECKSUM if the block's data is damaged. This call cannot
 * verify the header itself, so pass the header to rlekit_frame_reader_next first.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_decode_block(const uint8_t *src,
                                        size_t src_len,
                                        uint8_t *dst,
                                        size_t dst_cap,
                                        size_t *dst_len,
                                        void *work,
                                        size_t work_len);

/**
 * Initialises `writer`, and writes the first RLEKIT_FRAME_START_LEN bytes of a frame to `dst`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_writer_init(struct rlekit_frame_writer *writer,
                                       size_t size,
                                       uint8_t *dst,
                                       size_t dst_cap,
                                       size_t *dst_len);

/**
 * Adds a block to the frame. `block` and `block_len` are the output of rlekit_frame_encode_block.
 * The call completes the block's header in place, with a checksum that also depends on the
 * previous header. That lets the reader detect missing or reordered blocks.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_writer_link(struct rlekit_frame_writer *writer,
                                       uint8_t *block,
                                       size_t block_len);

/**
 * Writes the frame's end mark, which has RLEKIT_FRAME_HEADER_LEN bytes. No block can be added
 * after that. If the call fails, `writer` is unchanged.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_writer_finish(struct rlekit_frame_writer *writer,
                                         uint8_t *dst,
                                         size_t dst_cap,
                                         size_t *dst_len);

/**
 * Initialises `reader`, and checks the first RLEKIT_FRAME_START_LEN bytes of a frame at `src`.
 * Returns RLEKIT_ERR_NOT_A_FRAME or RLEKIT_ERR_UNKNOWN_VERSION if they are wrong.
 *
 * `max_block_len` is the largest decoded size that the reader will accept for a block. 0 means
 * RLEKIT_FRAME_MAX_BLOCK_LEN.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_reader_init(struct rlekit_frame_reader *reader,
                                       size_t size,
                                       const uint8_t *src,
                                       size_t src_len,
                                       size_t max_block_len);

/**
 * Checks the next header, which is at the start of `src`, and fills in `block`. The frame is
 * complete only when a call sets `block->is_end`. The errors include:
 *
 *   RLEKIT_ERR_TRUNCATED       `src_len` is less than RLEKIT_FRAME_HEADER_LEN
 *   RLEKIT_ERR_CHECKSUM        the header is damaged or out of order
 *   RLEKIT_ERR_UNKNOWN_CODEC   this release does not know the block's codec
 *   RLEKIT_ERR_LIMIT           the block exceeds a limit, such as `max_block_len`
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_reader_next(struct rlekit_frame_reader *reader,
                                       const uint8_t *src,
                                       size_t src_len,
                                       struct rlekit_frame_block *block);

/* ================================================================================================
 * Frames: a whole buffer or picture in one call
 *
 * These functions write and read a complete frame, which adds checksums to the data and records
 * its codec and dimensions.
 *
 * To write a frame, size the buffers with rlekit_frame_bound and rlekit_frame_encode_work_size. To
 * read one, size them with rlekit_frame_info. `image` is NULL if the data is not a picture. With
 * NULL options and no gaps between rows, neither direction needs a workspace:
 *
 *   rlekit_frame_encode(data, data_len, file, file_cap, &file_len, NULL, NULL, NULL, 0);
 *   rlekit_frame_decode(file, file_len, data, data_cap, &data_len, NULL, NULL, 0);
 */

/**
 * Describes the contents of a frame. rlekit_frame_info fills it in.
 */
typedef struct rlekit_frame_contents {
    /**
     * sizeof(rlekit_frame_contents).
     */
    size_t size;
    /**
     * The decoded size in bytes, without gaps.
     */
    size_t decoded_size;
    /**
     * A workspace size that is enough for rlekit_frame_decode with any stride. It may be 0.
     */
    size_t work_size;
    /**
     * The width in pixels, if the frame holds one picture and nothing else. Otherwise this and all
     * the following fields are 0.
     */
    size_t width;
    /**
     * The number of rows.
     */
    size_t height;
    /**
     * The number of samples in a pixel.
     */
    uint32_t channels;
    /**
     * The number of bits in a sample.
     */
    uint32_t bits;
    /**
     * RLEKIT_FRAME_BIG_ENDIAN, or 0.
     */
    uint32_t flags;
    /**
     * Always 0.
     */
    uint32_t reserved;
} rlekit_frame_contents;

/**
 * Returns a `dst_cap` that is always enough for rlekit_frame_encode with these arguments.
 * `src_len` is used only if `image` is NULL.
 */
size_t rlekit_frame_bound(size_t src_len,
                          const rlekit_image *image,
                          const rlekit_frame_options *options);

/**
 * Returns a workspace size that is enough for rlekit_frame_encode with these arguments. The size
 * stops growing once the data reaches 2 MiB, or one row if a row is larger than that.
 *
 * If no workspace is needed, the result is 1, because 0 means an error. You may then pass NULL and
 * 0 as the workspace.
 */
size_t rlekit_frame_encode_work_size(size_t src_len,
                                     const rlekit_image *image,
                                     const rlekit_frame_options *options);

/**
 * Encodes `src` as a complete frame. If you pass an `image`, the frame holds its rows without the
 * gaps. Some codecs require an image: see the RLEKIT_CODEC_ values.
 *
 * A block is stored uncompressed if the codec does not shrink it, or could not restore it exactly.
 * Returns RLEKIT_ERR_LIMIT if a row has more than RLEKIT_FRAME_MAX_WIDTH pixels, or does not fit
 * in a block.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_encode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  const rlekit_image *image,
                                  const rlekit_frame_options *options,
                                  void *work,
                                  size_t work_len);

/**
 * Decodes all of `src`, and verifies its checksums. If `src` holds several frames one after
 * another, their outputs are concatenated. Any other data after a frame returns
 * RLEKIT_ERR_CORRUPT.
 *
 * To get rows without gaps, pass NULL as `image`. To choose a stride, pass an `image` whose other
 * fields match those from rlekit_frame_info. A mismatch returns RLEKIT_ERR_BAD_ARGUMENT. If the
 * frame holds a 1-bit picture, a `bits` of 0 means 1.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_decode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  const rlekit_image *image,
                                  void *work,
                                  size_t work_len);

/**
 * Sets `*size` to the number of bytes that rlekit_frame_decode would write, without gaps.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Verifies every header in `src`, and fills in `contents`. It does not verify the data in the
 * blocks: only rlekit_frame_decode does that.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_info(const uint8_t *src,
                                size_t src_len,
                                struct rlekit_frame_contents *contents);

/* ================================================================================================
 * BMP RLE8 and RLE4, and OS/2's RLE24
 *
 * The stream is the pixel data, which starts at offset bfOffBits in the file. The picture has one
 * channel of 8 bits. Each byte is one palette index, even for RLE4. To decode RLE24, pass an image
 * with three channels.
 *
 * BMP stores the bottom row first, and by default the rows are in that order in memory too. With
 * RLEKIT_BOTTOM_UP, the top row is first in memory.
 */

/**
 * Flag: the stream is RLE4 (biCompression 2) instead of RLE8 (biCompression 1).
 */
#define RLEKIT_BMP_RLE4 2

/**
 * Decoder flag: pixels that the stream skips keep their values in `dst`, instead of becoming 0.
 */
#define RLEKIT_BMP_KEEP_SKIPPED 4

/**
 * Returns a `dst_cap` that is always enough for rlekit_bmp_encode with these flags.
 */
size_t rlekit_bmp_bound(const rlekit_image *image, uint32_t flags);

/**
 * Encodes every pixel of a picture, without using deltas. `flags` is any combination of
 * RLEKIT_BMP_RLE4 and RLEKIT_BOTTOM_UP. The decoder's other flags are accepted and ignored. In
 * RLE4, a palette index above 15 returns RLEKIT_ERR_BAD_ARGUMENT.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_bmp_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image,
                                uint32_t flags);

/**
 * Decodes up to the end-of-bitmap mark, and ignores the rest of `src`. Deltas and early end marks
 * skip pixels, and are not counted as repairs. Returns RLEKIT_ERR_TRUNCATED if the data stops
 * before the last pixel without an end mark.
 *
 * `flags` is any combination of RLEKIT_BMP_RLE4, RLEKIT_BMP_KEEP_SKIPPED, RLEKIT_BOTTOM_UP, and
 * either RLEKIT_STRICT or RLEKIT_SALVAGE. The repairs are:
 *
 *   RLEKIT_REPAIR_CLIPPED       a packet or a delta goes outside its row or the picture
 *   RLEKIT_REPAIR_FRAMING       there is a surplus end-of-line mark
 *   RLEKIT_REPAIR_MISSING_END   the end-of-bitmap mark is missing
 */
RLEKIT_MUST_USE
rlekit_status rlekit_bmp_decode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image,
                                uint32_t flags,
                                rlekit_report *report);

/* ================================================================================================
 * DICOM RLE Lossless (transfer syntax 1.2.840.10008.1.2.5)
 *
 * The stream is one DICOM frame: the value of one item of Pixel Data, including its 64-byte
 * header. Set `image->channels` to Samples per Pixel. Set `image->bits` to Bits Allocated, which
 * must be 1 or a multiple of 8. A pixel may have at most 15 bytes.
 *
 * Samples in memory are little-endian on every machine. Pixels of 1 bit are packed high bit first,
 * as everywhere in rlekit. That is the opposite of DICOM's own bit order.
 */

/**
 * Flag: the channels in memory are separate planes (RRGGBB) instead of interleaved (RGBRGB). The
 * buffer then has `channels * height` rows, `stride` bytes apart, and each row holds one channel.
 * The encoded stream is the same either way.
 */
#define RLEKIT_DICOM_PLANAR 8

/**
 * Returns a `dst_cap` that is always enough for rlekit_dicom_encode with these flags.
 */
size_t rlekit_dicom_bound(const rlekit_image *image, uint32_t flags);

/**
 * Encodes a picture as a header and segments, each of even length. `flags` is 0 or
 * RLEKIT_DICOM_PLANAR. RLEKIT_STRICT is accepted and ignored. Returns RLEKIT_ERR_LIMIT if a
 * segment would start beyond 4 GiB.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_dicom_encode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  const rlekit_image *image,
                                  uint32_t flags);

/**
 * Decodes one DICOM frame, and ignores any padding after each segment. Returns RLEKIT_ERR_CORRUPT
 * if the header does not match `image`, or if a segment runs into the next one. Returns
 * RLEKIT_ERR_TRUNCATED if a segment starts or ends outside `src`.
 *
 * `flags` is any combination of RLEKIT_DICOM_PLANAR and either RLEKIT_STRICT or RLEKIT_SALVAGE.
 * The repairs are:
 *
 *   RLEKIT_REPAIR_CROSSED_ROW   a packet spans rows
 *   RLEKIT_REPAIR_CLIPPED       the last packet of a segment is too long
 *   RLEKIT_REPAIR_FRAMING       a segment has an odd length, or packs eight pixels in a byte
 */
RLEKIT_MUST_USE
rlekit_status rlekit_dicom_decode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  const rlekit_image *image,
                                  uint32_t flags,
                                  rlekit_report *report);

/* ================================================================================================
 * PCX
 *
 * The stream is the data after the file's 128-byte header, without the palette at the end of the
 * file. Set `image->width` to BytesPerLine, `image->channels` to NPlanes, and `image->bits` to 8,
 * whatever the file's bit depth. A row in memory has the same layout as in the file: one plane
 * after another, each with its padding.
 */

/**
 * Returns a `dst_cap` that is always enough for rlekit_pcx_encode.
 */
size_t rlekit_pcx_bound(const rlekit_image *image);

/**
 * Encodes a picture. Each plane of each row is encoded separately, which every reader accepts.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pcx_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image);

/**
 * Decodes until the picture is complete, and ignores the rest of `src`. Returns
 * RLEKIT_ERR_TRUNCATED if `src` ends before that. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
 *
 * Reports RLEKIT_REPAIR_CROSSED_ROW if a packet spans rows, and RLEKIT_REPAIR_CLIPPED if the last
 * packet is too long.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pcx_decode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image,
                                uint32_t flags,
                                rlekit_report *report);

/* ================================================================================================
 * PDF's RunLengthDecode filter
 *
 * This format is PackBits with an end mark. The encoded data is the contents of a PDF stream
 * object.
 */

#define RLEKIT_PDF_RL_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 2)

/**
 * Returns a `dst_cap` that is always enough for rlekit_pdf_rl_encode.
 */
size_t rlekit_pdf_rl_bound(size_t src_len);

/**
 * Encodes `src`, and appends the end mark.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pdf_rl_encode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len);

/**
 * Decodes up to the end mark, and ignores the rest of `src`. Returns RLEKIT_ERR_TRUNCATED if `src`
 * ends inside a packet. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
 *
 * Reports RLEKIT_REPAIR_MISSING_END if the last packet is followed by nothing, or only by a
 * newline.
 *
 * rlekit_pdf_rl_decoded_size fails on a truncated stream. To salvage such a stream, pass a
 * `dst_cap` of 64 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pdf_rl_decode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len,
                                   uint32_t flags,
                                   rlekit_report *report);

/**
 * Sets `*size` to the number of bytes that rlekit_pdf_rl_decode would write. That is at most 64 *
 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pdf_rl_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * TGA (image types 9, 10 and 11)
 *
 * The stream is the data after the file's header, image ID and colour map. Set `image->channels`
 * to the number of bytes in a pixel, from 1 to 4, and `image->bits` to 8. The bytes of a pixel are
 * never reordered. Rows are in the same order in memory as in the stream, unless you decode with
 * RLEKIT_BOTTOM_UP.
 */

/**
 * Returns a `dst_cap` that is always enough for rlekit_tga_encode.
 */
size_t rlekit_tga_bound(const rlekit_image *image);

/**
 * Encodes each row of a picture separately.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_tga_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image);

/**
 * Decodes until the picture is complete, and ignores the rest of `src`. Returns
 * RLEKIT_ERR_TRUNCATED if `src` ends before that. `flags` is any combination of RLEKIT_BOTTOM_UP
 * and either RLEKIT_STRICT or RLEKIT_SALVAGE.
 *
 * Reports RLEKIT_REPAIR_CROSSED_ROW if a packet spans rows, and RLEKIT_REPAIR_CLIPPED if the last
 * packet is too long.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_tga_decode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image,
                                uint32_t flags,
                                rlekit_report *report);

/* ================================================================================================
 * PackBits, TGA, PCX and BMP, a row at a time
 *
 * This streaming decoder accepts its input in pieces of any size, and outputs one row at a time.
 * It also handles packets that span rows.
 */

/**
 * The state of a row decoder.
 */
typedef struct rlekit_row_decoder {
    uint64_t opaque[40];
} rlekit_row_decoder;

/**
 * Initialises `decoder` for one picture.
 *
 * - `codec` is RLEKIT_CODEC_PACKBITS, RLEKIT_CODEC_TGA, RLEKIT_CODEC_PCX, RLEKIT_CODEC_BMP_RLE4 or
 *   RLEKIT_CODEC_BMP_RLE8. For RLE24, pass RLEKIT_CODEC_BMP_RLE8 and three channels.
 * - `image` is the same as for that codec's own decode function, but its stride is not used.
 * - `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_row_decoder_init(struct rlekit_row_decoder *decoder,
                                      size_t size,
                                      uint32_t codec,
                                      const rlekit_image *image,
                                      uint32_t flags);

/**
 * Consumes input until the row at `dst` is complete. Pass a nonzero `last` if no input follows
 * `src`. Sets `*src_used` to the number of bytes consumed, and `*step` to one of these values:
 *
 *   RLEKIT_STEP_ROW           `dst` holds a row. Call again with the rest of `src`, even if empty.
 *   RLEKIT_STEP_NEEDS_INPUT   Call again with the next piece of input and the same `dst`. Do not
 *                             modify `dst` in between, because it holds a partly decoded row.
 *   RLEKIT_STEP_END           The picture has no more rows.
 *
 * `report` covers the picture so far. The rows and errors are the same as from the codec's own
 * decode function, except that a salvaged picture with too few rows ends early. After an error in
 * the input, every later call returns the same error.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_row_decoder_push(struct rlekit_row_decoder *decoder,
                                      const uint8_t *src,
                                      size_t src_len,
                                      size_t *src_used,
                                      uint32_t last,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      uint32_t *step,
                                      rlekit_report *report);

/* ================================================================================================
 * Mespotine RLE in pieces
 *
 * These functions handle data that is not all in memory at once. Encoding takes two passes. First
 * a survey reads the data and chooses the best list, and then the encoder uses that list.
 *
 * The streams have the same format as those of rlekit_mespotine_encode. The encoder and the
 * decoder can stop and resume at any byte of their input or output.
 */

/**
 * The state of a survey, which gathers the statistics for choosing a list.
 */
typedef struct rlekit_mespotine_survey {
    uint64_t opaque[264];
} rlekit_mespotine_survey;

/**
 * The state of a streaming encoder.
 */
typedef struct rlekit_mespotine_encoder {
    uint64_t opaque[16];
} rlekit_mespotine_encoder;

/**
 * The state of a streaming decoder.
 */
typedef struct rlekit_mespotine_decoder {
    uint64_t opaque[16];
} rlekit_mespotine_decoder;

/**
 * Initialises `survey`, with no data in it yet.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_init(struct rlekit_mespotine_survey *survey, size_t size);

/**
 * Adds a piece of data that continues the previous piece, so that a run can span both. Use this
 * for data that you will pass to rlekit_mespotine_encoder_push.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_add(struct rlekit_mespotine_survey *survey,
                                          const uint8_t *src,
                                          size_t src_len);

/**
 * Adds a row that you will encode on its own with rlekit_mespotine_encode_row.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_add_row(struct rlekit_mespotine_survey *survey,
                                              const uint8_t *src,
                                              size_t src_len);

/**
 * Writes the best list for the data so far to the 32 bytes at `list`. If `encoded_size` is not
 * NULL, it receives the exact encoded size of that data, including one copy of the list. You can
 * add more data afterwards.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_list(struct rlekit_mespotine_survey *survey,
                                           uint8_t *list,
                                           uint64_t *encoded_size);

/**
 * Initialises `encoder` with a copy of the 32-byte `list`. The encoder's output starts with it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encoder_init(struct rlekit_mespotine_encoder *encoder,
                                            size_t size,
                                            const uint8_t *list);

/**
 * Encodes until all of `src` is consumed or `dst` is full. A full `dst` is not an error. Sets
 * `*src_used` to the number of bytes consumed. Pass the remaining bytes to the next call.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encoder_push(struct rlekit_mespotine_encoder *encoder,
                                            const uint8_t *src,
                                            size_t src_len,
                                            size_t *src_used,
                                            uint8_t *dst,
                                            size_t dst_cap,
                                            size_t *dst_len);

/**
 * Writes the last bytes of the stream, which are at most 33. If the call fills `dst` completely,
 * call it again for the rest. You cannot push more data afterwards.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encoder_finish(struct rlekit_mespotine_encoder *encoder,
                                              uint8_t *dst,
                                              size_t dst_cap,
                                              size_t *dst_len);

/**
 * Initialises `decoder`. Its input must start at the beginning of a stream, with the list.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decoder_init(struct rlekit_mespotine_decoder *decoder, size_t size);

/**
 * Decodes until all of `src` is consumed or `dst` is full. A full `dst` is not an error. Sets
 * `*src_used` to the number of bytes consumed. Pass the remaining bytes to the next call.
 *
 * If the call fills `dst`, call it again even if no input is left, because more output may be
 * pending.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decoder_push(struct rlekit_mespotine_decoder *decoder,
                                            const uint8_t *src,
                                            size_t src_len,
                                            size_t *src_used,
                                            uint8_t *dst,
                                            size_t dst_cap,
                                            size_t *dst_len);

/**
 * Checks that the stream is complete. Returns RLEKIT_ERR_DST_TOO_SMALL if output is still pending,
 * and RLEKIT_ERR_TRUNCATED if the input stopped inside the list or a run.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decoder_finish(struct rlekit_mespotine_decoder *decoder);

/* ================================================================================================
 * Mespotine RLE with counts for single bytes (Meo Mespotine, 2015)
 *
 * This variant suits data in which the common values often occur singly, such as dithered or noisy
 * pictures. Its output is at most 1 byte longer than that of plain Mespotine RLE, and at most 33
 * bytes longer than that of PackBits.
 */

#define RLEKIT_MESPOTINE_SINGLES_BOUND(src_len) ((size_t)(src_len) + 33)

/**
 * Returns a `dst_cap` that is always enough for rlekit_mespotine_singles_encode.
 */
size_t rlekit_mespotine_singles_bound(size_t src_len);

/**
 * Encodes `src` as one stream.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_singles_encode(const uint8_t *src,
                                              size_t src_len,
                                              uint8_t *dst,
                                              size_t dst_cap,
                                              size_t *dst_len);

/**
 * Decodes one complete stream. The errors are the same as for rlekit_mespotine_decode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_singles_decode(const uint8_t *src,
                                              size_t src_len,
                                              uint8_t *dst,
                                              size_t dst_cap,
                                              size_t *dst_len);

/**
 * Sets `*size` to the exact number of bytes that rlekit_mespotine_singles_decode would write. That
 * is less than 255 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_singles_decoded_size(const uint8_t *src,
                                                    size_t src_len,
                                                    size_t *size);

/* ================================================================================================
 * Bit-level Mespotine RLE (Meo Mespotine, 2015)
 *
 * This variant codes runs of bits, for black-and-white pictures. The argument `bits` is the length
 * of the data in bits, which are packed high bit first. The output is never more than 2 bits
 * longer than the input. The stream does not record `bits`, so store that number with it.
 */

#define RLEKIT_MESPOTINE_BITS_BOUND(bits) ((size_t)(((uint64_t)(bits) + 9) / 8))

/**
 * Returns a `dst_cap`, in bytes, that is always enough for rlekit_mespotine_bits_encode.
 */
size_t rlekit_mespotine_bits_bound(uint64_t bits);

/**
 * Encodes the first `bits` bits of `src`, and ignores the rest. Returns RLEKIT_ERR_BAD_ARGUMENT if
 * `src` is shorter than that.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_bits_encode(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           uint64_t bits);

/**
 * Decodes `bits` bits, and pads the last byte with zeros. `*dst_len` counts bytes. Returns
 * RLEKIT_ERR_TRUNCATED if the stream holds fewer bits, and RLEKIT_ERR_CORRUPT if it continues
 * after them.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_bits_decode(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           uint64_t bits);

/**
 * Sets `*size` to the decoded size in bytes, so that you can decode with `bits` = 8 * `*size`.
 * Returns RLEKIT_ERR_TRUNCATED if the stream does not decode to a whole number of bytes.
 *
 * Use this only if the stream was encoded with a `bits` that is a multiple of 8. Other lengths
 * cannot be recovered, because the stream's padding can look like data.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_bits_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * mod2 RLE with arithmetic-coded codes (Michael Maniscalco, 2001)
 *
 * This variant from the mod2 paper has the same symbols as mod2, but compresses the codes with an
 * adaptive arithmetic coder. It is slower than mod2. Compared with mod2's, its output is a little
 * shorter on long input with many runs, and never more than one byte longer.
 */

#define RLEKIT_MOD2_ARITH_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 12)

/**
 * Returns a `dst_cap` that is always enough for rlekit_mod2_arith_encode.
 */
size_t rlekit_mod2_arith_bound(size_t src_len);

/**
 * Encodes `src` as one block.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_arith_encode(const uint8_t *src,
                                       size_t src_len,
                                       uint8_t *dst,
                                       size_t dst_cap,
                                       size_t *dst_len);

/**
 * Decodes one complete block. The errors are the same as for rlekit_mod2_decode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_arith_decode(const uint8_t *src,
                                       size_t src_len,
                                       uint8_t *dst,
                                       size_t dst_cap,
                                       size_t *dst_len);

/**
 * Sets `*size` to the exact number of bytes that rlekit_mod2_arith_decode would write. A short
 * block can decode to terabytes, so check the size against your own limit before you allocate.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_arith_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * Block sorting: BWT, mod2 or mod1 RLE, and an entropy coder
 *
 * These two codecs suit text and other data with repeated byte sequences. Both apply the
 * Burrows-Wheeler transform (BWT), then run-length coding, then an entropy coder:
 *
 *   blocksort_m99   Michael Maniscalco's M99 coder, as in his paper (2001)
 *   blocksort       an adaptive arithmetic coder, which is slower but gives smaller output
 *
 * Neither can decode the other's blocks. Input that does not shrink is stored uncompressed.
 */

#define RLEKIT_BLOCKSORT_BOUND(src_len) ((size_t)(src_len) + 6)
#define RLEKIT_BLOCKSORT_M99_BOUND(src_len) ((size_t)(src_len) + 6)
/* A workspace size that is enough for both codecs. */
#define RLEKIT_BLOCKSORT_WORK_SIZE(src_len) (7 * (size_t)(src_len) + 163840)

/**
 * The maximum input size of both codecs: 256 MiB. Longer input returns RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_BLOCKSORT_MAX_LEN 268435456

/**
 * Encoder flag: use mod1 RLE instead of mod2. The block records the choice for the decoder.
 */
#define RLEKIT_BLOCKSORT_MOD1 2

/**
 * Returns a `dst_cap` that is always enough for rlekit_blocksort_encode.
 */
size_t rlekit_blocksort_bound(size_t src_len);

/**
 * Returns the size of the workspace for encoding `src_len` bytes. For decoding, pass the decoded
 * size as `src_len`.
 */
size_t rlekit_blocksort_work_size(size_t src_len);

/**
 * Encodes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_encode(const uint8_t *src,
                                      size_t src_len,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      size_t *dst_len,
                                      uint32_t flags,
                                      void *work,
                                      size_t work_len);

/**
 * Decodes one complete block. The call fails before it decodes anything if the block's header is
 * inconsistent, or if `dst` or the workspace is too small for the size in the header.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_decode(const uint8_t *src,
                                      size_t src_len,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      size_t *dst_len,
                                      void *work,
                                      size_t work_len);

/**
 * Sets `*size` to the decoded size in the block's header. Even a tiny block can claim up to
 * RLEKIT_BLOCKSORT_MAX_LEN bytes.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Returns a `dst_cap` that is always enough for rlekit_blocksort_m99_encode.
 */
size_t rlekit_blocksort_m99_bound(size_t src_len);

/**
 * Returns the size of the workspace for encoding `src_len` bytes. For decoding, pass the decoded
 * size as `src_len`.
 */
size_t rlekit_blocksort_m99_work_size(size_t src_len);

/**
 * Encodes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_m99_encode(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          uint32_t flags,
                                          void *work,
                                          size_t work_len);

/**
 * Decodes one complete block, with the same checks as rlekit_blocksort_decode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_m99_decode(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          void *work,
                                          size_t work_len);

/**
 * Sets `*size` to the decoded size in the block's header. Even a tiny block can claim up to
 * RLEKIT_BLOCKSORT_MAX_LEN bytes.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_m99_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * Vertical RLE (Sven Fiergolla and Petra Wolf, 2021)
 *
 * This codec has five stages: the bijective Burrows-Wheeler transform (BWTS), frequency remapping,
 * splitting into bit planes, run-length coding of the bits, and Huffman coding. A stream records
 * its options and its decoded size. Input that does not shrink is stored uncompressed, which adds
 * at most 6 bytes.
 */

#define RLEKIT_VERTICAL_BOUND(src_len) ((size_t)(src_len) + 6)
#define RLEKIT_VERTICAL_WORK_SIZE(len) (7 * (size_t)(len) + 163840)

/**
 * The maximum input size: 256 MiB. Longer input returns RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_VERTICAL_MAX_LEN 268435456

/**
 * Flag: skip the BWTS.
 */
#define RLEKIT_VERTICAL_SKIP_BWTS 2

/**
 * Flag: skip the remapping, which replaces each byte with its rank by frequency.
 */
#define RLEKIT_VERTICAL_SKIP_REMAP 4

/**
 * Flag: skip the splitting into bit planes, and keep the bits in their original order.
 */
#define RLEKIT_VERTICAL_SKIP_PLANES 8

/**
 * Flag: skip the run-length coding, and Huffman-code the bytes directly. `count_bits` must then be
 * all 0.
 */
#define RLEKIT_VERTICAL_SKIP_RUNS 16

/**
 * The encoder's options. The defaults run all five stages, as in the paper.
 */
typedef struct rlekit_vertical_options {
    /**
     * sizeof(rlekit_vertical_options).
     */
    size_t size;
    /**
     * Any combination of the RLEKIT_VERTICAL_SKIP_ flags.
     */
    uint32_t flags;
    /**
     * Must be 0.
     */
    uint32_t reserved;
    /**
     * Leave all entries 0 to Huffman-code the run lengths. To store them with fixed widths
     * instead, set every entry to a width from 1 to 16 bits. Entry i applies to the plane of bit
     * i, where bit 0 is the lowest. With RLEKIT_VERTICAL_SKIP_PLANES, each entry applies to an
     * eighth of the input, and entry 0 to the last eighth.
     */
    uint8_t count_bits[8];
} rlekit_vertical_options;

/**
 * Returns a `dst_cap` that is always enough for rlekit_vertical_encode.
 */
size_t rlekit_vertical_bound(size_t src_len);

/**
 * Returns the size of the workspace for encoding `len` bytes with any options, or for decoding a
 * stream whose decoded size is `len`. It is at most 7 * `len` plus 160 KiB.
 */
size_t rlekit_vertical_work_size(size_t len);

/**
 * Encodes `src` as one stream.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_vertical_encode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len,
                                     const struct rlekit_vertical_options *options,
                                     void *work,
                                     size_t work_len);

/**
 * Decodes one complete stream. Size the workspace from rlekit_vertical_decoded_size. An invalid
 * stream is refused before the slow stage, which is the inverse BWTS. Damage that leaves the
 * stream valid gives wrong output without an error.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_vertical_decode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len,
                                     void *work,
                                     size_t work_len);

/**
 * Sets `*size` to the decoded size in the stream's header. Even a tiny stream can claim up to
 * RLEKIT_VERTICAL_MAX_LEN bytes, so check the size against your own limit before you allocate.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_vertical_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * The Burrows-Wheeler transform and its bijective variant (Gil and Scott, 2009)
 *
 * Both transforms sort rotations of the input, and output the last byte of each rotation. Bytes
 * that occur in similar contexts then form runs. The output has the same length as the input.
 *
 * Inverting the ordinary transform (BWT) requires a row number as well as the output. Inverting
 * the bijective one (BWTS) does not. Both directions of both transforms take linear time on any
 * input.
 */

/* A workspace size that is enough for both transforms. */
#define RLEKIT_BWT_WORK_SIZE(src_len) (6 * (size_t)(src_len) + 65536)

/**
 * The maximum input size of both transforms: 256 MiB. Longer input returns RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_BWT_MAX_LEN 268435456

/**
 * Returns the size of the workspace for rlekit_bwt_encode and rlekit_bwt_decode.
 */
size_t rlekit_bwt_work_size(size_t src_len);

/**
 * Writes the BWT of `src`. Sets `*row` to the index of the first sorted rotation that equals
 * `src`. Store that number, because the decoder needs it. `*row` is 0 for empty input and after an
 * error.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_bwt_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                size_t *row,
                                void *work,
                                size_t work_len);

/**
 * Inverts the BWT. `row` is the number from rlekit_bwt_encode. A wrong `row` that is in range
 * gives a rotation of the original data.
 *
 * Returns RLEKIT_ERR_CORRUPT if `row` is out of range, which is checked first, or if `src` is not
 * the BWT of any data, which is detected only by decoding it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_bwt_decode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                size_t row,
                                void *work,
                                size_t work_len);

/**
 * Returns the size of the workspace for rlekit_bwts_encode and rlekit_bwts_decode.
 */
size_t rlekit_bwts_work_size(size_t src_len);

/**
 * Writes the BWTS of `src`. It splits `src` into Lyndon words, and sorts the rotations of all of
 * them.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_bwts_encode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len,
                                 void *work,
                                 size_t work_len);

/**
 * Inverts the BWTS. Any sequence of bytes is valid input.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_bwts_decode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len,
                                 void *work,
                                 size_t work_len);

/* ================================================================================================
 * The run-length transform (Gerald Tamayo, 2004)
 *
 * This transform prepares data for a compressor such as LZW. It turns runs of any value into runs
 * of one chosen value, the run byte. The output has the same length as the input, and any sequence
 * of bytes can be decoded.
 *
 * If `state` is NULL, the call transforms a complete stream, and the run byte is 0. To choose
 * another run byte, or to process a stream in pieces, initialise a state and pass it to each call.
 * A state serves one stream in one direction. A call that fails leaves the state unchanged.
 */

/**
 * The state of a stream that is being encoded or decoded.
 */
typedef struct rlekit_rlt_state {
    uint64_t opaque[2];
} rlekit_rlt_state;

/**
 * Initialises `state` for a new stream. Use the same `run_byte` for encoding and decoding.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_init(struct rlekit_rlt_state *state, size_t size, uint8_t run_byte);

/**
 * Writes the transform of `src` to `dst`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                struct rlekit_rlt_state *state);

/**
 * Inverts the transform of `src`, and writes the original bytes to `dst`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_decode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                struct rlekit_rlt_state *state);

/**
 * Transforms the `len` bytes at `data` in place.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_encode_in_place(uint8_t *data, size_t len, struct rlekit_rlt_state *state);

/**
 * Inverts the transform of the `len` bytes at `data` in place.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_decode_in_place(uint8_t *data, size_t len, struct rlekit_rlt_state *state);

/* ================================================================================================
 * Frequency remapping, bit planes and scan orders
 *
 * These reversible transforms can give any codec longer runs to work with. The output has the same
 * length as the input, not counting the gaps between a picture's rows.
 */

/**
 * The size of a remapping table in bytes.
 */
#define RLEKIT_REMAP_TABLE_LEN 256

/**
 * Scan order: row by row, each from left to right.
 */
#define RLEKIT_SCAN_ROWS 0

/**
 * Scan order: column by column, each from top to bottom.
 */
#define RLEKIT_SCAN_COLUMNS 1

/**
 * Scan order: tiles of 4 x 4 pixels. The tiles are taken row by row, and so are the pixels within
 * a tile. Tiles at the edges of the picture may be smaller.
 */
#define RLEKIT_SCAN_TILES 2

/**
 * Scan order: along the diagonals of the whole picture, alternately up and down, like the zigzag
 * order of a JPEG block.
 */
#define RLEKIT_SCAN_ZIGZAG 3

/**
 * Replaces each byte with the rank of its value by frequency. The most frequent value becomes 0.
 * Of two equally frequent values, the smaller gets the lower rank.
 *
 * The 256 bytes at `table` receive the value of each rank. Values that do not occur come last.
 * Store the table, because the decoder needs it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_remap_encode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  uint8_t *table);

/**
 * Replaces each byte b with `table[b]`. `table` is the 256 bytes from rlekit_remap_encode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_remap_decode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  const uint8_t *table);

/**
 * Splits `src` into bit planes. It writes bit 7 of every byte, then bit 6 of every byte, and so
 * on. The bits are packed high bit first, with no padding between the planes.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_planes_encode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len);

/**
 * Inverts rlekit_planes_encode. Any sequence of bytes is valid input.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_planes_decode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len);

/**
 * Writes the pixels of a picture in the given `order`, which is an RLEKIT_SCAN_ value. The output
 * has no gaps. `channels * bits` must be a multiple of 8.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_scan_encode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len,
                                 const rlekit_image *image,
                                 uint32_t order);

/**
 * Inverts rlekit_scan_encode with the same `order`. Returns RLEKIT_ERR_TRUNCATED if `src` is too
 * short for the picture, and RLEKIT_ERR_CORRUPT if it is too long.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_scan_decode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len,
                                 const rlekit_image *image,
                                 uint32_t order);

/* ================================================================================================
 * The textbook run-length codes
 *
 * These codes are meant for comparisons. Each of them can make its input larger, some by many
 * times.
 *
 * `method` is an RLEKIT_BASELINE_ value. `count_bits` is the width of a run length: from 1 to 16
 * for RLEKIT_BASELINE_BYTEWISE and RLEKIT_BASELINE_BINARY, and 0 for the other methods. A stream
 * does not record these two arguments, or its decoded size.
 */

#define RLEKIT_BASELINE_BOUND(src_len) (16 * (size_t)(src_len) + 2) /* for any method */

/**
 * Method: each run of bytes becomes two bytes, its length and then its value.
 */
#define RLEKIT_BASELINE_STANDARD 0

/**
 * Method: each run of bits becomes one byte, with the value in bit 7 and the length in bits 0
 * to 6.
 */
#define RLEKIT_BASELINE_STANDARD_BITS 1

/**
 * Method: each run of bytes becomes its value, then its length minus 1 in `count_bits` bits.
 */
#define RLEKIT_BASELINE_BYTEWISE 2

/**
 * Method: each run of bits becomes its length in `count_bits` bits. Runs of 0 and 1 alternate.
 */
#define RLEKIT_BASELINE_BINARY 3

/**
 * Method: Tsukiyama's. A single byte is copied. A run becomes its value twice, then a count.
 */
#define RLEKIT_BASELINE_TSUKIYAMA 4

/**
 * Returns a `dst_cap` that is always enough for rlekit_baseline_encode with these arguments.
 */
size_t rlekit_baseline_bound(size_t src_len, uint32_t method, uint32_t count_bits);

/**
 * Encodes `src` with the given method. Returns RLEKIT_ERR_LIMIT if the bound exceeds PTRDIFF_MAX.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_baseline_encode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len,
                                     uint32_t method,
                                     uint32_t count_bits);

/**
 * Decodes a stream. `method` and `count_bits` must be the same as when encoding. A stream that is
 * cut between two runs can decode without an error, so compare `*dst_len` with the size that you
 * expect.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_baseline_decode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len,
                                     uint32_t method,
                                     uint32_t count_bits);

#ifdef __cplusplus
}
#endif

#endif /* RLEKIT_H */
