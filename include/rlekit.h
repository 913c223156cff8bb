/* ================================================================================================
 * rlekit: run-length codecs that never allocate. MIT OR Apache-2.0.
 * Generated from src/ffi by `make header`; edit those files, not this one.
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
 *   cc app.c -lrlekit -Wl,--gc-sections
 *
 * Contents, the most used first, each with its first function:
 *
 *   rlekit_version_number           Statuses, pictures and reports
 *   rlekit_mespotine_bound          Mespotine RLE
 *   rlekit_mespotine_filtered_bound Mespotine for colour, by rows
 *   rlekit_mod1_bound               mod1 and mod2 RLE
 *   rlekit_packbits_bound           PackBits
 *   rlekit_fax_options_from_tiff    CCITT fax: the options of Modified Huffman, T.4 and T.6
 *   rlekit_fax_bound                CCITT fax: whole pictures
 *   rlekit_fax_state_size           CCITT fax: a row at a time
 *   rlekit_fax_guess                CCITT fax: streams of unknown format
 *   rlekit_raster_bound             raster: a lossless codec for pictures
 *   rlekit_frame_block_bound        The frame: checked blocks that say how to decode themselves
 *   rlekit_frame_bound              The frame in one call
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
 *   rlekit_bwt_work_size            The Burrows-Wheeler transform, and the bijective one
 *   rlekit_rlt_init                 The run-length transform
 *   rlekit_remap_encode             Frequency remapping, bit planes and scan orders
 *   rlekit_baseline_bound           The textbook run-length codes
 *
 * Every codec has the same verbs, and takes its arguments in the same order:
 *
 *   X_bound          the most bytes that encoding can give; 0 if the arguments are out of range
 *   X_work_size      the workspace that the codec needs, if any; 0 as above
 *   X_encode         (src, src_len, dst, dst_cap, &dst_len [, image] [, options] [, work, work_len])
 *   X_decode         the same [, report]
 *   X_decoded_size   what X_decode would write, where the stream says so
 *
 * Every encoded stream is a bare payload, without a checksum, unless it is in a frame.
 *
 * These rules hold for every function:
 *
 * - Nothing is read outside `src[0..src_len)` or written outside `dst[0..dst_cap)` and the
 *   workspace, whatever the input. No input makes a call abort or hang.
 * - A call succeeds whenever its result fits. Bytes of `dst` past `*dst_len` may be overwritten,
 *   except when decoding to an image: then only its rows are written, never the gaps.
 * - After any error `*dst_len` is set to 0, and `dst` holds unspecified bytes.
 * - (NULL, 0) is an empty buffer. Any other NULL, unless a function allows it, and any overlap of
 *   something written with another argument, is RLEKIT_ERR_BAD_ARGUMENT.
 * - A workspace is yours: any alignment, any contents, free to reuse once the call returns.
 * - A struct with fields begins with its own size. Zero it, set `size` to its `sizeof`, then set
 *   the fields you need: 0 means the default. NULL options mean all the defaults.
 * - Bit 0 of `flags` is RLEKIT_STRICT or nothing. A flag that a codec does not know is refused.
 * - Functions that keep state between calls take it first, except that the run-length transform's
 *   is optional and stands where options would. Pass a state to its init before any other use. A
 *   zeroed one that missed it is refused; one that was never written must not be passed.
 * - A macro named X_BOUND or X_WORK_SIZE is at least the function's value, as a constant
 *   expression for static buffers. It does not check for overflow.
 * - A call takes at most 16 KiB of stack, or 64 KiB for raster and whatever sorts.
 * - There is no allocation, I/O or locking. Any number of threads may call at once, each with its
 *   own output, workspace and state. Pictures whose rows lie in each other's gaps, such as tiles
 *   side by side in one buffer, count as their own.
 *
 * Define RLEKIT_WARN_UNUSED before including this file, and GCC and Clang warn of an ignored status.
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
 * Statuses, pictures and reports
 */

/**
 * The release that this header belongs to: major * 10000 + minor * 100 + patch.
 */
#define RLEKIT_VERSION_NUMBER 10200

/**
 * A decoder's flag: refuse, with RLEKIT_ERR_IRREGULAR, what would otherwise be repaired.
 */
#define RLEKIT_STRICT 1

/**
 * A decoder's flag: where data is lost, give all that can be recovered and fill the rest, with
 * white for fax and zeros otherwise. The report says so. The call then fails only if nothing
 * decodes. Together with RLEKIT_STRICT it is a bad argument.
 */
#define RLEKIT_SALVAGE 65536

/**
 * A flag of BMP, and of TGA's decoder: the stream's first row is the last row in memory.
 */
#define RLEKIT_BOTTOM_UP 262144

/**
 * Repair: the format's end mark is missing or cut.
 */
#define RLEKIT_REPAIR_MISSING_END 1

/**
 * Repair: the data ended before the picture did; the rest was filled.
 */
#define RLEKIT_REPAIR_SHORT 2

/**
 * Repair: a fax row could not be decoded; decoding went on at the next one.
 */
#define RLEKIT_REPAIR_DAMAGED_ROW 4

/**
 * Repair: a run, literal or delta passed the end of its row or of the output, and was cut there.
 */
#define RLEKIT_REPAIR_CLIPPED 8

/**
 * Repair: a packet went on from one row into the next.
 */
#define RLEKIT_REPAIR_CROSSED_ROW 16

/**
 * Repair: EOLs, fill, alignment or padding are not as the format or the options say.
 */
#define RLEKIT_REPAIR_FRAMING 32

/**
 * Repair: data is lost, and only RLEKIT_SALVAGE kept the call from failing.
 */
#define RLEKIT_REPAIR_SALVAGED 64

/**
 * Step: a row decoder took all the input, and needs more.
 */
#define RLEKIT_STEP_NEEDS_INPUT 1

/**
 * Step: it wrote the next row.
 */
#define RLEKIT_STEP_ROW 2

/**
 * Step: the picture has no more rows.
 */
#define RLEKIT_STEP_END 3

/**
 * RLEKIT_OK, or an RLEKIT_ERR_ value. The numbers never change; later releases may add more.
 */
typedef int32_t rlekit_status;

/**
 * The shape of a picture in memory: rows of interleaved samples, `stride` bytes apart.
 * A row is ceil(width * channels * bits / 8) bytes; 1-bit pixels are packed high bit first.
 * Its buffer is (height - 1) * stride + one row long, and that is a decoder's `*dst_len`.
 */
typedef struct rlekit_image {
    /**
     * sizeof(rlekit_image).
     */
    size_t size;
    /**
     * Pixels in a row; at least 1.
     */
    size_t width;
    /**
     * Rows.
     */
    size_t height;
    /**
     * Bytes from the start of one row to the start of the next; 0 for rows without gaps.
     */
    size_t stride;
    /**
     * Samples in a pixel; 0 means 1.
     */
    uint32_t channels;
    /**
     * Bits in a sample; 0 means 1 for fax, and 8 for every other codec.
     */
    uint32_t bits;
} rlekit_image;

/**
 * What a decoder of a standard format found. Set `size` before the call, or pass NULL.
 * After an error only `damage_row` and `damage_offset` mean anything, and after
 * RLEKIT_ERR_BAD_ARGUMENT nothing does. A library of release 1.0 leaves the last three fields alone.
 */
typedef struct rlekit_report {
    /**
     * sizeof(rlekit_report).
     */
    size_t size;
    /**
     * Bytes of the input that were used; what follows them is padding or other data.
     */
    size_t src_used;
    /**
     * Rows that the input held, damaged ones included; 0 for a codec without rows.
     */
    size_t rows;
    /**
     * Those of them whose pixels could not all be recovered. Rows that are missing are not counted.
     */
    size_t damaged_rows;
    /**
     * How many repairs were made, of all kinds; 0 for regular input.
     */
    size_t repair_count;
    /**
     * The kinds of those repairs, as RLEKIT_REPAIR_ bits.
     */
    uint32_t repairs;
    /**
     * 0.
     */
    uint32_t reserved;
    /**
     * The row, from 0 in the order of the stream, where data was first found to be lost or the
     * input was refused; SIZE_MAX if neither happened. After the last row it is the height.
     */
    size_t damage_row;
    /**
     * The byte of the input that the decoder had reached there, or SIZE_MAX. A bit error may lie
     * before the place where it shows.
     */
    size_t damage_offset;
    /**
     * How many of the latest rows are damaged. If it is above 0 after RLEKIT_STEP_ROW, that row is.
     */
    size_t damaged_streak;
} rlekit_report;

/**
 * Success.
 */
#define RLEKIT_OK 0

/**
 * The result does not fit in `dst_cap` bytes.
 */
#define RLEKIT_ERR_DST_TOO_SMALL 1

/**
 * The input ends before the data does.
 */
#define RLEKIT_ERR_TRUNCATED 2

/**
 * The input is not valid in this format.
 */
#define RLEKIT_ERR_CORRUPT 3

/**
 * A pointer is NULL, buffers overlap, a value is out of range, or a struct's `size` is unset.
 */
#define RLEKIT_ERR_BAD_ARGUMENT 4

/**
 * A size passes a stated limit, or does not fit in a size_t.
 */
#define RLEKIT_ERR_LIMIT 5

/**
 * The workspace is smaller than the codec's work_size.
 */
#define RLEKIT_ERR_WORK_TOO_SMALL 6

/**
 * The input uses a feature that is not implemented: fax uncompressed mode.
 */
#define RLEKIT_ERR_UNSUPPORTED 7

/**
 * The input needs a repair, and RLEKIT_STRICT is set.
 */
#define RLEKIT_ERR_IRREGULAR 8

/**
 * A frame's checksum does not match: damaged, missing or reordered data.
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
 * A block names a codec that this release does not know.
 */
#define RLEKIT_ERR_UNKNOWN_CODEC 12

/**
 * The RLEKIT_VERSION_NUMBER of the library that is linked.
 */
uint32_t rlekit_version_number(void);

/**
 * A line of English about `status`, in static storage. Never NULL, whatever the number.
 */
const char *rlekit_status_message(rlekit_status status);

/* ================================================================================================
 * Mespotine RLE (Meo Mespotine, 2015)
 *
 * A stream is a 32-byte list of the byte values whose runs pay for a count, then the data. It is
 * never more than 32 bytes longer than its input. The layout is the one that bzip3 uses.
 */

#define RLEKIT_MESPOTINE_BOUND(src_len) ((size_t)(src_len) + 32)
#define RLEKIT_MESPOTINE_ROW_BOUND(src_len) (2 * (size_t)(src_len) + 1)

/**
 * The bytes of a list. Value v is listed when bit `v & 7` of byte `v >> 3` is set.
 */
#define RLEKIT_MESPOTINE_LIST_LEN 32

/**
 * A flag of rlekit_mespotine_encode_rows: choose the list from a sample of the pixels. It costs
 * about 1% more bytes, and keeps the bound. That is up to twice as fast on rows with gaps between
 * them, and on a CPU without vectors. Elsewhere it is no faster.
 */
#define RLEKIT_MESPOTINE_SAMPLED (1 << 19)

/**
 * The most bytes that rlekit_mespotine_encode gives for `src_len` bytes.
 */
size_t rlekit_mespotine_bound(size_t src_len);

/**
 * Writes the best list for `src`, then `src` under it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encode(const uint8_t *src,
                                      size_t src_len,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      size_t *dst_len);

/**
 * Sets `*size` to exactly what rlekit_mespotine_encode would write.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Restores one whole stream. RLEKIT_ERR_TRUNCATED if it ends inside the list or a run. The format
 * has no end mark, so a stream cut between two runs is a valid, shorter one: compare `*dst_len`
 * with the size that you expect.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decode(const uint8_t *src,
                                      size_t src_len,
                                      uint8_t *dst,
                                      size_t dst_cap,
                                      size_t *dst_len);

/**
 * Sets `*size` to exactly what rlekit_mespotine_decode would write: under 255 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Writes one list, then each row of a picture apart: together an ordinary stream, within
 * rlekit_mespotine_bound of the rows' bytes. Any channels and bits will do. `flags` is 0 or
 * RLEKIT_MESPOTINE_SAMPLED.
 *
 * `row_ends` may be NULL. Otherwise it has an entry for each row, which gets the offset in `dst` at
 * which that row ends. The first starts at 32, after the list. With those,
 * rlekit_mespotine_decode_row reads any row alone.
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
 * Decodes one whole stream into the rows of a picture; its runs may cross rows. Too few bytes for
 * the picture are RLEKIT_ERR_TRUNCATED, and too many RLEKIT_ERR_CORRUPT.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decode_rows(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           const rlekit_image *image);

/**
 * Room that is enough for rlekit_mespotine_encode_row on `src_len` bytes, under any list.
 */
size_t rlekit_mespotine_row_bound(size_t src_len);

/**
 * Writes `src` under `list` (32 bytes, from a survey), without the list. Store the list once, and
 * each row's `*dst_len` with the row.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encode_row(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const uint8_t *list);

/**
 * Sets `*size` to exactly what rlekit_mespotine_encode_row would write.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_row_encoded_size(const uint8_t *src,
                                                size_t src_len,
                                                size_t *size,
                                                const uint8_t *list);

/**
 * Restores what rlekit_mespotine_encode_row wrote under the same `list`.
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
 * Each row is XORed with its left pixels, a reference row or both, and the zeros get counts. A row
 * grows by at most one byte. There is no header and no workspace, and a row can be decoded over
 * its reference, so one row of RAM is enough. A pixel has up to 64 bits; one of fewer than 8 counts
 * as a byte. RGB565 is one channel of 16 bits.
 */

#define RLEKIT_MESPOTINE_FILTERED_BOUND(row_len, height) (((size_t)(row_len) + 1) * (size_t)(height))

/**
 * The rows' bytes, and one more for each row; 0 if the image is out of range.
 */
size_t rlekit_mespotine_filtered_bound(const rlekit_image *image);

/**
 * Encodes each row with the row above as its reference.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_filtered_encode(const uint8_t *src,
                                               size_t src_len,
                                               uint8_t *dst,
                                               size_t dst_cap,
                                               size_t *dst_len,
                                               const rlekit_image *image);

/**
 * Restores a whole picture, which must have the shape that was encoded. Too few bytes are
 * RLEKIT_ERR_TRUNCATED, and bytes after the last row RLEKIT_ERR_CORRUPT.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_filtered_decode(const uint8_t *src,
                                               size_t src_len,
                                               uint8_t *dst,
                                               size_t dst_cap,
                                               size_t *dst_len,
                                               const rlekit_image *image);

/**
 * Encodes one row, whose pixels have `pixel_len` bytes (1 to 8), into at most `src_len` + 1 bytes.
 *
 * `reference` is NULL, or `src_len` bytes that the decoder will have too: the row above, or the
 * same row of the frame before. Rows that each have the one above, and the first none, are
 * together what rlekit_mespotine_filtered_encode writes.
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
 * Fills the `row_len` bytes of `row` from the front of `src`, which may go on with later rows, and
 * sets `*src_used` to the bytes that this row took.
 *
 * `pixel_len` and the bytes of `reference` are those that the encoder had. `reference` may be `row`
 * itself, which is then decoded in place. If it is NULL, a row that needs one is RLEKIT_ERR_CORRUPT.
 *
 * After an error `row` is as it was, and `*src_used` is 0. So after RLEKIT_ERR_TRUNCATED you can call
 * again with more input.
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
 * A run of three or more becomes a shorter run in a symbol stream, and a few bits in a code
 * stream. mod1 halves it; mod2 shrinks it to its logarithm. Both are made to feed an entropy
 * coder: alone, on pictures, Mespotine is smaller. A block holds both streams behind a header of
 * 1 to 10 bytes; split and join give them apart.
 */

#define RLEKIT_MOD1_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
#define RLEKIT_MOD2_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
/* For split: the symbols take at most src_len bytes, and the codes at most this. */
#define RLEKIT_MOD_CODES_BOUND(src_len) ((size_t)(src_len) / 20 + 1)

/**
 * The most bytes that rlekit_mod1_encode gives for `src_len` bytes.
 */
size_t rlekit_mod1_bound(size_t src_len);

/**
 * Writes `src` as one block. It is fastest with `dst_cap` at the bound or above.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_encode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Restores one whole block. RLEKIT_ERR_TRUNCATED if it is cut anywhere, and RLEKIT_ERR_CORRUPT if
 * bytes follow it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_decode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Sets `*size` to exactly what rlekit_mod1_decode would write: under 2 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod1_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Writes the symbols and the codes of `src` apart, for an entropy coder of your own.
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
 * Restores what rlekit_mod1_split wrote. Too few codes are RLEKIT_ERR_TRUNCATED, and too many
 * RLEKIT_ERR_CORRUPT.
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
 * The most bytes that rlekit_mod2_encode gives for `src_len` bytes.
 */
size_t rlekit_mod2_bound(size_t src_len);

/**
 * Writes `src` as one block. It is fastest with `dst_cap` at the bound or above.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_encode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Restores one whole block. RLEKIT_ERR_TRUNCATED if it is cut anywhere, and RLEKIT_ERR_CORRUPT if
 * bytes follow it. RLEKIT_ERR_LIMIT for a run that no size_t can count.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_decode(const uint8_t *src,
                                 size_t src_len,
                                 uint8_t *dst,
                                 size_t dst_cap,
                                 size_t *dst_len);

/**
 * Sets `*size` to exactly what rlekit_mod2_decode would write. A block of 50 bytes can claim
 * terabytes: compare the size with a limit of your own before you allocate it.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Writes the symbols and the codes of `src` apart, for an entropy coder of your own.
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
 * Restores what rlekit_mod2_split wrote. Too few codes are RLEKIT_ERR_TRUNCATED, and too many
 * RLEKIT_ERR_CORRUPT.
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
 * To write a TIFF strip or tile, use encode_rows, which packs each row apart as TIFF requires.
 * To read one, use decode_rows or decode_exact, which know the size and ignore padding.
 */

#define RLEKIT_PACKBITS_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 1)

/**
 * Room that is always enough for rlekit_packbits_encode; 0 on overflow.
 */
size_t rlekit_packbits_bound(size_t src_len);

/**
 * Packs `src` as one row.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_encode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len);

/**
 * Decodes all of `src`. A cut packet is RLEKIT_ERR_TRUNCATED.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_decode(const uint8_t *src,
                                     size_t src_len,
                                     uint8_t *dst,
                                     size_t dst_cap,
                                     size_t *dst_len);

/**
 * Stores the bytes that rlekit_packbits_decode would write: at most 64 * src_len.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Decodes exactly `dst_cap` bytes, and ignores the rest of `src`. Too little data is
 * RLEKIT_ERR_TRUNCATED. Repairs: CLIPPED if the last packet is too long.
 * `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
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
 * Room that is always enough for rlekit_packbits_encode_rows: n + ceil(n / 128) for each row of
 * n bytes. 0 if the image is out of range.
 */
size_t rlekit_packbits_rows_bound(const rlekit_image *image);

/**
 * Packs each row of a picture apart. Any channels and bits will do.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_packbits_encode_rows(const uint8_t *src,
                                          size_t src_len,
                                          uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const rlekit_image *image);

/**
 * As rlekit_packbits_encode_rows, and `row_ends`, which has an entry for each row, gets the offset
 * in `dst` at which each row ends. PSD keeps their differences. It may be NULL.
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
 * Decodes until the picture is full, and ignores the rest of `src`. Too little data is
 * RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, and CLIPPED if the last packet is too long.
 * `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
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
 * The image has 1 channel of 1 bit, and is at most RLEKIT_FAX_MAX_WIDTH wide. A black pixel is 1
 * unless RLEKIT_FAX_WHITE_IS_1 is set. docs/formats/fax.md lists what the decoder repairs.
 *
 * Fill the options with rlekit_fax_options_from_tiff or rlekit_fax_options_from_pdf, and add to
 * their flags with `|=`. A coding is no flag: `.flags = RLEKIT_FAX_G4` compiles, and asks for
 * something else.
 */

/**
 * The widest row, in pixels. A wider one is RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_FAX_MAX_WIDTH 16777216

/**
 * Coding: Modified Huffman. 1D rows, each starting a byte. TIFF's Compression 2.
 */
#define RLEKIT_FAX_MH 14

/**
 * Coding: T.4 with 1D rows, each after an EOL. TIFF's Compression 3; PDF's K = 0.
 */
#define RLEKIT_FAX_G3 15

/**
 * Coding: T.6. 2D rows, then EOFB. TIFF's Compression 4; PDF's K < 0.
 */
#define RLEKIT_FAX_G4 17

/**
 * Coding: T.4 with 1D and 2D rows. TIFF's Compression 3 with bit 0 of T4Options; PDF's K > 0.
 */
#define RLEKIT_FAX_G3_2D 16

/**
 * Flag: each coded byte starts at its low bit (TIFF's FillOrder 2). Pixels never do.
 */
#define RLEKIT_FAX_LSB_FIRST 2

/**
 * Flag: a white pixel is 1 and a black one 0 (PDF without BlackIs1).
 */
#define RLEKIT_FAX_WHITE_IS_1 4

/**
 * Flag: zeros before each row's EOL make that EOL end a byte (bit 2 of TIFF's T4Options).
 */
#define RLEKIT_FAX_FILL_BITS 8

/**
 * Flag: zeros pad each coded row to a byte (PDF's EncodedByteAlign).
 */
#define RLEKIT_FAX_BYTE_ALIGN 16

/**
 * Flag: zeros pad each coded row to 16 bits (with RLEKIT_FAX_MH, TIFF's Compression 32771).
 */
#define RLEKIT_FAX_WORD_ALIGN 32

/**
 * Flag: an EOL comes before each row. This is the default in the two T.4 codings.
 */
#define RLEKIT_FAX_EOL 64

/**
 * Flag: no EOL comes before a row. This is the default in the other two.
 */
#define RLEKIT_FAX_NO_EOL 128

/**
 * Flag: RTC (for T.6, EOFB) follows the last row. This is the default in T.6.
 */
#define RLEKIT_FAX_END_MARK 256

/**
 * Flag: nothing follows the last row. This is the default in the other three.
 */
#define RLEKIT_FAX_NO_END_MARK 512

/**
 * A decoder's flag: give the last sound row in place of a damaged one, as fax machines do.
 */
#define RLEKIT_FAX_REPEAT_ABOVE 131072

/**
 * A flag for rlekit_fax_encoder_init and rlekit_fax_decoder_init: each push takes or gives many
 * rows, without gaps between them. That is up to twice as fast as a call for each row.
 */
#define RLEKIT_FAX_MANY_ROWS 2097152

/**
 * How a fax stream is laid out.
 */
typedef struct rlekit_fax_options {
    /**
     * sizeof(rlekit_fax_options).
     */
    size_t size;
    /**
     * One of the four codings; 0 means RLEKIT_FAX_G4.
     */
    uint32_t coding;
    /**
     * RLEKIT_FAX_ flags, and RLEKIT_STRICT or RLEKIT_SALVAGE. Two that contradict each other are a
     * bad argument.
     */
    uint32_t flags;
    /**
     * Every k-th row that RLEKIT_FAX_G3_2D encodes is 1D; 0 means 2. A decoder ignores it.
     */
    uint32_t k;
    /**
     * 0.
     */
    uint32_t reserved;
    /**
     * T.4's minimum for a row with its fill and the EOL after it, in bits: the line's bit rate times
     * the minimum scan time. An encoder adds fill to reach it, and then needs (min_row_bits + 7) / 8
     * bytes a row beyond the bound. It needs EOLs, and is at most 8192.
     */
    size_t min_row_bits;
} rlekit_fax_options;

/**
 * The tags of a TIFF page that bear on its fax coding. Leave 0 in those that the page lacks.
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
     * T4Options, which only Compression 3 has.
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
     * YResolution. Only an encoder needs it.
     */
    float y_resolution;
    /**
     * 0.
     */
    uint32_t reserved;
} rlekit_fax_tiff_tags;

/**
 * The DecodeParms of PDF's CCITTFaxDecode that bear on the coding. 0 is PDF's default in each.
 * The image's width is Columns, or 1728 without that, and its height is the image's /Height.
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
     * 0.
     */
    uint32_t reserved;
} rlekit_fax_pdf_params;

/**
 * Fills `options`, whose `size` you have set, for a TIFF strip or tile. An encoder then writes
 * libtiff's bytes. A Compression that is no fax coding is RLEKIT_ERR_BAD_ARGUMENT.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_options_from_tiff(struct rlekit_fax_options *options,
                                           const struct rlekit_fax_tiff_tags *tags);

/**
 * Fills `options`, whose `size` you have set, for a PDF stream. The pixels are then those that
 * the filter gives.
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
 * The most bytes that rlekit_fax_encode writes for this image, with any options but `min_row_bits`.
 */
size_t rlekit_fax_bound(const rlekit_image *image);

/**
 * The workspace for encoding, decoding and counting rows. It depends on the width alone.
 */
size_t rlekit_fax_work_size(const rlekit_image *image);

/**
 * Encodes an image of at least one row. The pad bits of its rows are ignored.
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
 * Decodes an image, and clears the pad bits of its rows.
 * Rows that the input lacks are white. A height of 0 stands for as many rows as the input holds.
 * `report->rows` counts the rows found; any past the height are left unread. No rows at all is
 * RLEKIT_ERR_TRUNCATED. Damage with no EOL to go on from, and input that is more damaged than
 * sound, is RLEKIT_ERR_CORRUPT unless RLEKIT_SALVAGE is set.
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
 * Finds the `report->rows` that rlekit_fax_decode would give, without an output buffer.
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
 * RLEKIT_FAX_STATE_SIZE is enough in every build. The small build (SMALL=1) makes do with
 * RLEKIT_SMALL_FAX_STATE_SIZE, as a state or as a workspace, and its encoder with
 * RLEKIT_SMALL_FAX_ENCODER_SIZE. Any other build refuses those with RLEKIT_ERR_WORK_TOO_SMALL.
 */

#define RLEKIT_FAX_STATE_SIZE(width) (RLEKIT_FAX_WORK_SIZE(width) + 320)
#define RLEKIT_SMALL_FAX_ENCODER_SIZE(width) \
    (((size_t)(width) + 32) * ((width) < 2048 ? 11 : (width) < 4096 ? 12 : (width) < 65536 ? 16 : 25) / 4 + \
     (size_t)(width) + 1416)
#define RLEKIT_SMALL_FAX_STATE_SIZE(width) \
    (RLEKIT_SMALL_FAX_ENCODER_SIZE(width) + 3 * (size_t)(width) / 8 + 1272)

/**
 * Step: rlekit_fax_decoder_push took all the input, and needs more.
 */
#define RLEKIT_FAX_STEP_NEEDS_INPUT 1

/**
 * Step: it wrote the next row.
 */
#define RLEKIT_FAX_STEP_ROW 2

/**
 * Step: the page has no more rows.
 */
#define RLEKIT_FAX_STEP_END 3

/**
 * The state for encoding or decoding a row at a time. It depends on the width alone.
 * State may have any alignment and needs no cleaning up, but must stay where it was initialised.
 * Zeroed memory that missed its init is RLEKIT_ERR_BAD_ARGUMENT.
 */
size_t rlekit_fax_state_size(const rlekit_image *image);

/**
 * Starts encoding a page a row at a time. The image's height and stride are not used.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_encoder_init(void *state,
                                      size_t state_len,
                                      const rlekit_image *image,
                                      const rlekit_fax_options *options);

/**
 * Encodes the row at `src`, and writes the whole bytes; up to 7 bits wait for the next call.
 * RLEKIT_FAX_BOUND(width, 1) and the bytes of `min_row_bits` are always enough room. After an error
 * the row can be given again.
 * With RLEKIT_FAX_MANY_ROWS it encodes all the whole rows in `src`, and uses one byte of `dst` for
 * the bits that wait. RLEKIT_FAX_BOUND(width, rows) and each row's `min_row_bits` are enough room.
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
 * Writes the waiting bits and the end mark, if any: at most 12 bytes. The next row starts a new
 * page; a page with no rows gets no bytes. After an error the call can be made again.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_encoder_finish(void *state,
                                        size_t state_len,
                                        uint8_t *dst,
                                        size_t dst_cap,
                                        size_t *dst_len);

/**
 * Starts decoding a page a row at a time. The image's height may be 0 for unknown, and its stride
 * is not used.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_fax_decoder_init(void *state,
                                      size_t state_len,
                                      const rlekit_image *image,
                                      const rlekit_fax_options *options);

/**
 * Takes `*src_used` bytes of `src`, a piece of any size, until it can write one row to `dst`.
 * `*step` says what happened: after RLEKIT_FAX_STEP_ROW call again with the rest of the piece, even if
 * that is empty, and after RLEKIT_FAX_STEP_NEEDS_INPUT with the next piece. `last` is nonzero if no
 * input follows `src`; the decoder reads ahead, so it may hold back the final rows until then, or
 * until EOFB or RTC comes. `report` covers the page so far: its `damaged_streak` is above 0 if the row
 * just written is damaged, and its `src_used` leaves out what was only read ahead.
 * The rows and errors are those of rlekit_fax_decode, but a page with too few rows ends early.
 * An error in the input is final: later calls repeat it.
 * With RLEKIT_FAX_MANY_ROWS, RLEKIT_FAX_STEP_ROW stands for one row or more, and all of `dst` may be
 * written. Their number is what the report's `rows` has grown by since the last such step. A damaged
 * row always comes alone.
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
 * The workspace of rlekit_fax_guess.
 */
#define RLEKIT_FAX_GUESS_WORK_SIZE 147712

/**
 * Confidence: all is sound, but there is so little that another reading may be too.
 */
#define RLEKIT_FAX_CONFIDENCE_LOW 1

/**
 * Confidence: many rows are sound, but the stream is damaged or cut.
 */
#define RLEKIT_FAX_CONFIDENCE_MEDIUM 2

/**
 * Confidence: many rows are sound, and so is all that was looked at.
 */
#define RLEKIT_FAX_CONFIDENCE_HIGH 3

/**
 * What rlekit_fax_guess finds beside the options. Set `size` before the call.
 */
typedef struct rlekit_fax_findings {
    /**
     * sizeof(rlekit_fax_findings).
     */
    size_t size;
    /**
     * In pixels.
     */
    size_t width;
    /**
     * 1 if the page may be wider. T.6 gives the width only where a row ends in horizontal mode;
     * without such a row, any greater width adds a margin to the same picture.
     */
    uint32_t is_least_width;
    /**
     * An RLEKIT_FAX_CONFIDENCE_ value.
     */
    uint32_t confidence;
} rlekit_fax_findings;

/**
 * Finds the coding, bit order, alignment and width of a stream from its first 128 KiB, and fills
 * `options` to decode it with. Set `size` in both structs. The bytes say nothing of the polarity.
 * What is no fax, such as text or noise, is RLEKIT_ERR_CORRUPT.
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
 * It codes what was drawn as runs of copies, photographs by prediction, and scanned pages as T.6.
 * Pixels are 1 bit, or 1 to 4 channels of 8 or 16 bits; anything else is a bad argument.
 * Every byte of every row comes back as it was, the pad bits of 1-bit rows included.
 *
 * A stream holds its picture's shape, and has no checksum. Its bands of rows are coded apart: for
 * threads, see rlekit_raster_encode_bands and rlekit_raster_decode_range.
 */

/**
 * A flag: no copies and no Huffman codes ("raster-fast"). Photographs then hardly shrink.
 */
#define RLEKIT_RASTER_FAST 4

/**
 * A flag: record that 16-bit samples have their high byte first. Other depths ignore it.
 */
#define RLEKIT_RASTER_BIG_ENDIAN 2

/**
 * A flag: write version 1 of the format, byte for byte as release 1.0 does, for readers of that
 * release. Give it to rlekit_raster_encode_header and rlekit_raster_encode_bands alike.
 */
#define RLEKIT_RASTER_VERSION_1 1048576

/**
 * The most bytes of a stream's header.
 */
#define RLEKIT_RASTER_MAX_HEADER_LEN 22

/**
 * The most bytes that rlekit_raster_encode or rlekit_raster_encode_bands gives for `image`: its
 * rows without gaps, plus at most 0.02% and 64 bytes.
 */
size_t rlekit_raster_bound(const rlekit_image *image);

/**
 * The workspace for any call on `image` or on some of its rows: under 1.5 MiB for any picture.
 */
size_t rlekit_raster_work_size(const rlekit_image *image);

/**
 * Encodes the picture in `src`. `flags` is 0 or RLEKIT_RASTER_ flags.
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
 * Decodes one whole stream, made with any flags. `image` adds the stride to the shape in the
 * stream. Any other difference from it is RLEKIT_ERR_BAD_ARGUMENT, or RLEKIT_ERR_CORRUPT if the
 * stream's header is at fault.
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
 * Decodes `row_count` rows from `first_row` on, to the front of `dst`. `src` and `image` are those
 * of the whole picture. Only the bands that hold these rows are decoded, so threads do best with
 * ranges that start at multiples of rlekit_raster_band_rows.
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
 * Reads only a stream's header. Set `image->size` first; the call fills in the shape, with a stride
 * of 0. Unless `flags` is NULL, it gets RLEKIT_RASTER_BIG_ENDIAN or 0: decoding never swaps bytes.
 * A header can claim any size; rlekit_raster_decoded_size also checks it against the stream.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_info(const uint8_t *src,
                                 size_t src_len,
                                 rlekit_image *image,
                                 uint32_t *flags);

/**
 * Sets `*size` to the bytes of a whole stream's picture, in rows without gaps. It also checks that
 * every band is there, so that a header alone cannot ask for memory.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * The rows in each band but the last, or 0 for a bad `image`. Its height plays no part.
 */
size_t rlekit_raster_band_rows(const rlekit_image *image);

/**
 * Writes only the header for the whole of `image`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_raster_encode_header(uint8_t *dst,
                                          size_t dst_cap,
                                          size_t *dst_len,
                                          const rlekit_image *image,
                                          uint32_t flags);

/**
 * Encodes a part of a picture, with no header. `src` and `image` describe that part, whose height
 * must be a multiple of rlekit_raster_band_rows unless it is the last. The header and the parts in
 * order are exactly what rlekit_raster_encode gives, whichever threads made them.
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
 * The frame: checked blocks that say how to decode themselves
 *
 * rlekit_frame_encode and rlekit_frame_decode, in the next section, do it all in one call. The
 * functions here take a block at a time, for data that is not all in memory and for threads.
 *
 * To write one: writer_init gives its start; for each block, encode_block and then writer_link;
 * writer_finish gives its end. To read one: reader_init takes its start; reader_next takes each
 * header, and tells how many bytes the block has and needs; decode_block takes the whole block.
 * A header is the start of its block: after reader_next, move on by `block.len` from where it began.
 * Cut a picture of more than RLEKIT_FRAME_MAX_BLOCK_LEN bytes into blocks of whole rows.
 *
 * encode_block and decode_block need no state, so they can run on any threads in any order. The
 * writer and the reader must see the blocks in the frame's order. examples/frame_pipe.c does both.
 */

#define RLEKIT_FRAME_BLOCK_BOUND(src_len) ((size_t)(src_len) + RLEKIT_FRAME_HEADER_LEN)

/**
 * The bytes that start a frame.
 */
#define RLEKIT_FRAME_START_LEN 5

/**
 * The bytes of a block's header, and of the frame's end.
 */
#define RLEKIT_FRAME_HEADER_LEN 28

/**
 * The most bytes that one block decodes to: 16 MiB.
 */
#define RLEKIT_FRAME_MAX_BLOCK_LEN 16777216

/**
 * The widest picture in a block, in pixels.
 */
#define RLEKIT_FRAME_MAX_WIDTH 1048576

/**
 * Flag: 16-bit samples have their high byte first. The block records it for the reader.
 */
#define RLEKIT_FRAME_BIG_ENDIAN 2

/**
 * Codec: the bytes as they are.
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
 * Codec: PackBits; with an image, each row is packed apart.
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
 * Codec: BMP's RLE4; needs an image of one byte a pixel, each below 16.
 */
#define RLEKIT_CODEC_BMP_RLE4 18

/**
 * Codec: BMP's RLE8; needs an image of one byte a pixel.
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
 * How to encode a frame, or one block.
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
     * Any of RLEKIT_FRAME_BIG_ENDIAN and RLEKIT_RASTER_VERSION_1.
     */
    uint32_t flags;
} rlekit_frame_options;

/**
 * The state of writing one frame. It may be copied, and needs no clean-up.
 */
typedef struct rlekit_frame_writer {
    uint64_t opaque[8];
} rlekit_frame_writer;

/**
 * The state of reading one frame. It may be copied, and needs no clean-up.
 */
typedef struct rlekit_frame_reader {
    uint64_t opaque[8];
} rlekit_frame_reader;

/**
 * What a block's header says, checked to be within the limits. Set `size` before the call.
 */
typedef struct rlekit_frame_block {
    /**
     * sizeof(rlekit_frame_block).
     */
    size_t size;
    /**
     * The bytes of the block in the frame, header included.
     */
    size_t len;
    /**
     * The bytes that it decodes to.
     */
    size_t decoded_size;
    /**
     * The workspace that decoding it takes; it may be 0.
     */
    size_t work_size;
    /**
     * For a picture, its pixels in a row; otherwise this and the next three are 0.
     */
    size_t width;
    /**
     * Its rows in this block.
     */
    size_t height;
    /**
     * Its samples in a pixel.
     */
    uint32_t channels;
    /**
     * Its bits in a sample.
     */
    uint32_t bits;
    /**
     * An RLEKIT_CODEC_ value.
     */
    uint32_t codec;
    /**
     * 1 if this is no block but the frame's end; then `len` is the only other field set.
     */
    uint32_t is_end;
    /**
     * RLEKIT_FRAME_BIG_ENDIAN, or 0.
     */
    uint32_t flags;
    /**
     * 0.
     */
    uint32_t reserved;
} rlekit_frame_block;

/**
 * The most bytes that rlekit_frame_encode_block gives for `src_len` bytes.
 */
size_t rlekit_frame_block_bound(size_t src_len);

/**
 * A workspace that is enough for rlekit_frame_encode_block with these arguments. It is 1 for a
 * codec that needs none, which also takes (NULL, 0).
 */
size_t rlekit_frame_work_size(size_t src_len,
                              const rlekit_image *image,
                              const struct rlekit_frame_options *options);

/**
 * Writes `src` as a block; pass it to rlekit_frame_writer_link before it goes out. `image` is NULL
 * for plain bytes; otherwise it must be all of `src`, without gaps. Data that the codec does not
 * shrink, or could not give back exactly, is stored.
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
 * Decodes the block at the front of `src`, header included, and checks the result.
 * RLEKIT_ERR_CORRUPT or RLEKIT_ERR_CHECKSUM if the payload is damaged. Only the reader can tell
 * that a header is: pass it through rlekit_frame_reader_next first.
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
 * Starts a frame, and writes its first RLEKIT_FRAME_START_LEN bytes. `size` is sizeof(*writer).
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_writer_init(struct rlekit_frame_writer *writer,
                                       size_t size,
                                       uint8_t *dst,
                                       size_t dst_cap,
                                       size_t *dst_len);

/**
 * Makes a block, as rlekit_frame_encode_block wrote it, the frame's next one: completes its header.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_writer_link(struct rlekit_frame_writer *writer,
                                       uint8_t *block,
                                       size_t block_len);

/**
 * Writes the RLEKIT_FRAME_HEADER_LEN bytes that end the frame. No block can be linked after it,
 * but a call that fails changes nothing.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_writer_finish(struct rlekit_frame_writer *writer,
                                         uint8_t *dst,
                                         size_t dst_cap,
                                         size_t *dst_len);

/**
 * Checks the RLEKIT_FRAME_START_LEN bytes at the front of `src`: RLEKIT_ERR_NOT_A_FRAME or
 * RLEKIT_ERR_UNKNOWN_VERSION if they are not right. `size` is sizeof(*reader). Blocks that decode to
 * more than `max_block_len` will be refused; 0 means RLEKIT_FRAME_MAX_BLOCK_LEN.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_reader_init(struct rlekit_frame_reader *reader,
                                       size_t size,
                                       const uint8_t *src,
                                       size_t src_len,
                                       size_t max_block_len);

/**
 * Checks the RLEKIT_FRAME_HEADER_LEN bytes at the front of `src`, and describes their block.
 * RLEKIT_ERR_CHECKSUM if the header is damaged or out of order, RLEKIT_ERR_UNKNOWN_CODEC, or
 * RLEKIT_ERR_LIMIT. The frame is whole only once `block->is_end` is seen.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_reader_next(struct rlekit_frame_reader *reader,
                                       const uint8_t *src,
                                       size_t src_len,
                                       struct rlekit_frame_block *block);

/* ================================================================================================
 * The frame in one call
 *
 * A whole buffer or picture, checked, with its codec and shape recorded.
 *
 * To write one, size the buffers with bound and encode_work_size, and call encode. To read one,
 * size them with info, and call decode. `image` is NULL for plain bytes. With NULL options, and
 * rows without gaps, neither call needs a workspace:
 *
 *   rlekit_frame_encode(data, data_len, file, file_cap, &file_len, NULL, NULL, NULL, 0);
 *   rlekit_frame_decode(file, file_len, data, data_cap, &data_len, NULL, NULL, 0);
 */

/**
 * What a frame's headers say. Set `size` before the call.
 */
typedef struct rlekit_frame_contents {
    /**
     * sizeof(rlekit_frame_contents).
     */
    size_t size;
    /**
     * The bytes that it decodes to, without gaps.
     */
    size_t decoded_size;
    /**
     * A workspace that is enough for rlekit_frame_decode, with any stride; it may be 0.
     */
    size_t work_size;
    /**
     * If it holds one picture and nothing else, the pixels in a row; otherwise this and the rest are 0.
     */
    size_t width;
    /**
     * The picture's rows.
     */
    size_t height;
    /**
     * Its samples in a pixel.
     */
    uint32_t channels;
    /**
     * Its bits in a sample.
     */
    uint32_t bits;
    /**
     * RLEKIT_FRAME_BIG_ENDIAN, or 0.
     */
    uint32_t flags;
    /**
     * 0.
     */
    uint32_t reserved;
} rlekit_frame_contents;

/**
 * The most bytes that rlekit_frame_encode gives with these arguments. With an image, `src_len` is
 * not used.
 */
size_t rlekit_frame_bound(size_t src_len,
                          const rlekit_image *image,
                          const rlekit_frame_options *options);

/**
 * A workspace that is enough for rlekit_frame_encode with these arguments. It is 1 where none is
 * needed, and then (NULL, 0) will do. It stops growing at 2 MiB of data, or one row if that is more.
 */
size_t rlekit_frame_encode_work_size(size_t src_len,
                                     const rlekit_image *image,
                                     const rlekit_frame_options *options);

/**
 * Writes `src` as a frame. With an image, which a picture codec needs, the frame holds its rows
 * without their gaps. Blocks that the codec does not shrink, or could not give back exactly, are
 * stored. RLEKIT_ERR_LIMIT for a row wider than RLEKIT_FRAME_MAX_WIDTH or longer than a block.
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
 * Decodes and verifies all of `src`. Frames that follow each other decode as one; anything else
 * after a frame's end is RLEKIT_ERR_CORRUPT. `image` is NULL for rows without gaps. Otherwise it
 * adds a stride to the shape that rlekit_frame_info gives, and any other difference from that is
 * RLEKIT_ERR_BAD_ARGUMENT; `bits` of 0 stands for 1 if the frame's picture is bilevel.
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
 * The bytes that rlekit_frame_decode gives for `src`, without gaps.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * Checks every header of `src`, and sums them up. Only rlekit_frame_decode checks the data.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_frame_info(const uint8_t *src,
                                size_t src_len,
                                struct rlekit_frame_contents *contents);

/* ================================================================================================
 * BMP RLE8 and RLE4, and OS/2's RLE24
 *
 * The stream is what the file holds at bfOffBits. The image has one channel of 8 bits: a palette
 * index in each byte, for RLE4 too. Rows are in the order of the stream, the bottom one first,
 * unless the call is given RLEKIT_BOTTOM_UP. With three channels the decoder reads RLE24.
 */

/**
 * A flag: the stream is RLE4 (biCompression 2), not RLE8 (biCompression 1).
 */
#define RLEKIT_BMP_RLE4 2

/**
 * A decoder's flag: leave the pixels that the stream skips as they are in `dst`, instead of 0.
 */
#define RLEKIT_BMP_KEEP_SKIPPED 4

/**
 * Room that is always enough for rlekit_bmp_encode with these flags; 0 if an argument is out of
 * range.
 */
size_t rlekit_bmp_bound(const rlekit_image *image, uint32_t flags);

/**
 * Packs every pixel, without deltas. `flags` is any of RLEKIT_BMP_RLE4 and RLEKIT_BOTTOM_UP; a
 * decoder's other flags have no effect. In RLE4, an index above 15 is
 * RLEKIT_ERR_BAD_ARGUMENT.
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
 * Decodes up to the end mark, and ignores the rest of `src`. Deltas and early end marks are
 * regular, and skip pixels. Data that stops before the last pixel with no end mark is
 * RLEKIT_ERR_TRUNCATED. Repairs: CLIPPED for a packet or a delta that leaves its row or the picture,
 * FRAMING for a surplus end of a row, and MISSING_END.
 * `flags` is any of RLEKIT_BMP_RLE4, RLEKIT_BMP_KEEP_SKIPPED, RLEKIT_BOTTOM_UP and RLEKIT_STRICT or
 * RLEKIT_SALVAGE; `report` may be NULL.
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
 * The stream is one frame: the value of one item of Pixel Data, from its 64-byte header on. In
 * the image, `channels` is Samples per Pixel and `bits` is Bits Allocated: 1 or a multiple of 8.
 * A pixel has at most 15 bytes. Samples are little-endian on every machine. Pixels of 1 bit lie in
 * memory as in every rlekit_image, high bit first, which is not DICOM's own order.
 */

/**
 * A flag: the pixels in memory are one plane after another (RRGGBB), not interleaved (RGBRGB).
 * They are then `channels * height` rows of one channel each, `stride` bytes apart. The stream is
 * the same either way.
 */
#define RLEKIT_DICOM_PLANAR 8

/**
 * Room that is always enough for rlekit_dicom_encode with these flags; 0 if an argument is out of
 * range.
 */
size_t rlekit_dicom_bound(const rlekit_image *image, uint32_t flags);

/**
 * Writes the header, and segments of even length. `flags` is 0 or RLEKIT_DICOM_PLANAR;
 * RLEKIT_STRICT has no effect. A segment that would start past 4 GiB is RLEKIT_ERR_LIMIT.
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
 * Decodes one frame, and ignores padding after each segment. A header that does not fit the image,
 * or a segment that runs into the next, is RLEKIT_ERR_CORRUPT; one that starts or ends outside
 * `src` is RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, CLIPPED if a segment's last packet is too
 * long, and FRAMING for a segment of odd length or with eight pixels in a byte.
 * `flags` is any of RLEKIT_DICOM_PLANAR and RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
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
 * The stream is what follows the file's 128-byte header, without the palette at its end. In the image, `width` is BytesPerLine,
 * `channels` is NPlanes and `bits` is 8, whatever the depth. A row holds its planes one after
 * another, each with its padding, as in the file.
 */

/**
 * Room that is always enough for rlekit_pcx_encode; 0 if the image is out of range.
 */
size_t rlekit_pcx_bound(const rlekit_image *image);

/**
 * Packs each plane of each row apart, which every reader accepts.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pcx_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image);

/**
 * Decodes until the picture is full, and ignores the rest of `src`. Too little data is
 * RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, and CLIPPED if the last packet is too long.
 * `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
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
 * PackBits with an end mark. `src` and `dst` are the bytes of a stream object.
 */

#define RLEKIT_PDF_RL_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 2)

/**
 * Room that is always enough for rlekit_pdf_rl_encode; 0 on overflow.
 */
size_t rlekit_pdf_rl_bound(size_t src_len);

/**
 * Packs `src`, and adds the end mark.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pdf_rl_encode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len);

/**
 * Decodes up to the end mark, and ignores the rest of `src`. A cut packet is RLEKIT_ERR_TRUNCATED.
 * Repairs: MISSING_END if nothing, or only a line end, follows the last packet.
 * `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL. A cut stream has no
 * decoded_size: to salvage it, give 64 * src_len bytes of room.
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
 * Stores the bytes that rlekit_pdf_rl_decode would write: at most 64 * src_len.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_pdf_rl_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * TGA (image types 9, 10 and 11)
 *
 * The stream is what follows the file's header, ID and colour map. In the image, `channels` is
 * the bytes of a pixel, 1 to 4, and `bits` is 8. Bytes stay in the order of the stream, and so do
 * rows unless a decoder is given RLEKIT_BOTTOM_UP.
 */

/**
 * Room that is always enough for rlekit_tga_encode; 0 if the image is out of range.
 */
size_t rlekit_tga_bound(const rlekit_image *image);

/**
 * Packs each row apart.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_tga_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                const rlekit_image *image);

/**
 * Decodes until the picture is full, and ignores the rest of `src`. Too little data is
 * RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, and CLIPPED if the last packet is too long.
 * `flags` is any of RLEKIT_BOTTOM_UP and RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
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
 * The decoder takes its input in pieces of any size, and follows packets that cross rows. It is a
 * struct of yours, on the stack or anywhere. It may be copied, and needs no clean-up.
 */

/**
 * The state of a row decoder.
 */
typedef struct rlekit_row_decoder {
    uint64_t opaque[40];
} rlekit_row_decoder;

/**
 * Starts a picture. `size` is `sizeof *decoder`. `codec` is RLEKIT_CODEC_PACKBITS, _TGA, _PCX,
 * _BMP_RLE8 (RLE24 with three channels) or _BMP_RLE4, and the image is as for that codec's own
 * decoder; its stride is not used. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_row_decoder_init(struct rlekit_row_decoder *decoder,
                                      size_t size,
                                      uint32_t codec,
                                      const rlekit_image *image,
                                      uint32_t flags);

/**
 * Takes `*src_used` bytes of `src` until the row at `dst` is whole. `*step` says what happened:
 * after RLEKIT_STEP_ROW call again with the rest of the piece, even if that is empty. After
 * RLEKIT_STEP_NEEDS_INPUT call with the next piece and the same `dst`, unchanged: a row is written
 * as its bytes arrive. `last` is nonzero if no input follows `src`. `report` covers the picture so
 * far, and may be NULL. The rows and errors are those of the codec's own decoder, but a picture
 * that is salvaged with too few rows ends early. An error in the input is final: later calls repeat it.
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
 * A survey finds the best list for data that you cannot hold at once. The encoder and the decoder
 * write and read the same streams as the one-shot calls, and resume at any byte of input or output.
 *
 * Each state is a struct of yours, on the stack or anywhere. Pass it to its init with its `sizeof`.
 * It may be copied, and needs no clean-up.
 */

/**
 * The state of a survey.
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
 * Starts a survey of no data.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_init(struct rlekit_mespotine_survey *survey, size_t size);

/**
 * Adds a piece that continues the one before it, as for the streaming encoder.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_add(struct rlekit_mespotine_survey *survey,
                                          const uint8_t *src,
                                          size_t src_len);

/**
 * Adds a piece that will be encoded apart from the others, by rlekit_mespotine_encode_row.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_add_row(struct rlekit_mespotine_survey *survey,
                                              const uint8_t *src,
                                              size_t src_len);

/**
 * Writes the best list for the data so far to the 32 bytes at `list`. Unless it is NULL,
 * `*encoded_size` gets the exact size of that data under the list, with the list counted once.
 * The survey may go on.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_survey_list(struct rlekit_mespotine_survey *survey,
                                           uint8_t *list,
                                           uint64_t *encoded_size);

/**
 * Starts a stream under `list` (32 bytes), which is copied, and is the first output.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encoder_init(struct rlekit_mespotine_encoder *encoder,
                                            size_t size,
                                            const uint8_t *list);

/**
 * Encodes until `src` is used up or `dst` is full; a full `dst` is no error. Offer what follows
 * `*src_used` again.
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
 * Writes the last bytes of the stream, at most 33. If they fill `dst`, call again. No push may follow.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_encoder_finish(struct rlekit_mespotine_encoder *encoder,
                                              uint8_t *dst,
                                              size_t dst_cap,
                                              size_t *dst_len);

/**
 * Starts reading a stream, from its list on.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decoder_init(struct rlekit_mespotine_decoder *decoder, size_t size);

/**
 * Decodes until `src` is used up or `dst` is full; a full `dst` is no error. Offer what follows
 * `*src_used` again. After a full `dst` more output may be waiting, even with no input left.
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
 * Checks that the stream may end here: RLEKIT_ERR_DST_TOO_SMALL if output is still waiting, and
 * RLEKIT_ERR_TRUNCATED inside the list or a run.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_decoder_finish(struct rlekit_mespotine_decoder *decoder);

/* ================================================================================================
 * Mespotine RLE with counts for single bytes (Meo Mespotine, 2015)
 *
 * For data in which common values often stand alone, such as dithered or noisy pictures. A stream
 * is at most 1 byte longer than plain Mespotine's, and at most 33 longer than PackBits'.
 */

#define RLEKIT_MESPOTINE_SINGLES_BOUND(src_len) ((size_t)(src_len) + 33)

/**
 * The most bytes that rlekit_mespotine_singles_encode gives for `src_len` bytes.
 */
size_t rlekit_mespotine_singles_bound(size_t src_len);

/**
 * Writes `src` as one stream.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_singles_encode(const uint8_t *src,
                                              size_t src_len,
                                              uint8_t *dst,
                                              size_t dst_cap,
                                              size_t *dst_len);

/**
 * Restores one whole stream, with the errors of rlekit_mespotine_decode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_singles_decode(const uint8_t *src,
                                              size_t src_len,
                                              uint8_t *dst,
                                              size_t dst_cap,
                                              size_t *dst_len);

/**
 * Sets `*size` to exactly what rlekit_mespotine_singles_decode would write: under 255 * `src_len`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_singles_decoded_size(const uint8_t *src,
                                                    size_t src_len,
                                                    size_t *size);

/* ================================================================================================
 * Bit-level Mespotine RLE (Meo Mespotine, 2015)
 *
 * For bilevel pictures. The data is a string of `bits` bits, high bit of each byte first. A stream is
 * never more than 2 bits longer. It does not hold `bits`: store that beside it.
 */

#define RLEKIT_MESPOTINE_BITS_BOUND(bits) ((size_t)(((uint64_t)(bits) + 9) / 8))

/**
 * The most bytes that rlekit_mespotine_bits_encode gives for `bits` bits.
 */
size_t rlekit_mespotine_bits_bound(uint64_t bits);

/**
 * Encodes the first `bits` bits of `src`, and ignores the rest. RLEKIT_ERR_BAD_ARGUMENT if `src`
 * has fewer.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_bits_encode(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           uint64_t bits);

/**
 * Restores `bits` bits, padded with zeros to a whole byte; `*dst_len` is in bytes.
 * RLEKIT_ERR_TRUNCATED if the stream holds fewer, and RLEKIT_ERR_CORRUPT if it goes on after them.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_bits_decode(const uint8_t *src,
                                           size_t src_len,
                                           uint8_t *dst,
                                           size_t dst_cap,
                                           size_t *dst_len,
                                           uint64_t bits);

/**
 * Only for a stream made of whole bytes: sets `*size` to their number, so that `bits` is 8 times
 * that. No other `bits` can be recovered, since padding can pass for data. RLEKIT_ERR_TRUNCATED if
 * no whole number of bytes fits the stream.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mespotine_bits_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * mod2 RLE with arithmetic-coded codes (Michael Maniscalco, 2001)
 *
 * The variant in the mod2 paper: the symbols are mod2's, and the codes go through an adaptive
 * arithmetic coder. A block is at most one byte longer than mod2's, and a little shorter on long
 * input with many runs. It is slower than mod2.
 */

#define RLEKIT_MOD2_ARITH_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 12)

/**
 * The most bytes that rlekit_mod2_arith_encode gives for `src_len` bytes.
 */
size_t rlekit_mod2_arith_bound(size_t src_len);

/**
 * Writes `src` as one block.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_arith_encode(const uint8_t *src,
                                       size_t src_len,
                                       uint8_t *dst,
                                       size_t dst_cap,
                                       size_t *dst_len);

/**
 * Restores one whole block, with the errors of rlekit_mod2_decode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_arith_decode(const uint8_t *src,
                                       size_t src_len,
                                       uint8_t *dst,
                                       size_t dst_cap,
                                       size_t *dst_len);

/**
 * Sets `*size` to exactly what rlekit_mod2_arith_decode would write. As with mod2, a short block
 * can claim terabytes.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_mod2_arith_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * Block sorting: BWT, mod2 or mod1 RLE, and an entropy coder
 *
 * For text and other data whose contexts repeat. blocksort_m99 is the pipeline of Michael
 * Maniscalco's paper (2001), with his M99 coder. blocksort has an adaptive arithmetic coder
 * instead: its blocks are smaller, and it is slower. Neither reads the other's blocks. Both store
 * input that they cannot shrink. A block has no checksum.
 */

#define RLEKIT_BLOCKSORT_BOUND(src_len) ((size_t)(src_len) + 6)
#define RLEKIT_BLOCKSORT_M99_BOUND(src_len) ((size_t)(src_len) + 6)
/* A workspace that is enough for either. */
#define RLEKIT_BLOCKSORT_WORK_SIZE(src_len) (7 * (size_t)(src_len) + 163840)

/**
 * The longest input of either pipeline, 256 MiB. More is RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_BLOCKSORT_MAX_LEN 268435456

/**
 * An encoder's flag: mod1 RLE instead of mod2. The block records it.
 */
#define RLEKIT_BLOCKSORT_MOD1 2

/**
 * The most bytes that rlekit_blocksort_encode gives for `src_len` bytes.
 */
size_t rlekit_blocksort_bound(size_t src_len);

/**
 * The workspace to encode `src_len` bytes, or to decode a block that holds that many.
 */
size_t rlekit_blocksort_work_size(size_t src_len);

/**
 * Writes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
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
 * Restores one whole block. A header that contradicts itself, or claims more than `dst` or the
 * workspace has room for, is refused before any decoding.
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
 * Sets `*size` to the size that the block's header states. A few bytes can claim up to
 * RLEKIT_BLOCKSORT_MAX_LEN.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/**
 * The most bytes that rlekit_blocksort_m99_encode gives for `src_len` bytes.
 */
size_t rlekit_blocksort_m99_bound(size_t src_len);

/**
 * The workspace to encode `src_len` bytes, or to decode a block that holds that many.
 */
size_t rlekit_blocksort_m99_work_size(size_t src_len);

/**
 * Writes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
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
 * Restores one whole block, with the checks of rlekit_blocksort_decode.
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
 * Sets `*size` to the size that the block's header states. A few bytes can claim up to
 * RLEKIT_BLOCKSORT_MAX_LEN.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_blocksort_m99_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * Vertical RLE (Sven Fiergolla and Petra Wolf, 2021)
 *
 * BWTS, frequency remapping, bit planes, binary RLE and Huffman codes. A stream holds its options and
 * its decoded size. Input that would not shrink is stored, with at most 6 bytes more.
 */

#define RLEKIT_VERTICAL_BOUND(src_len) ((size_t)(src_len) + 6)
#define RLEKIT_VERTICAL_WORK_SIZE(len) (7 * (size_t)(len) + 163840)

/**
 * The longest input, 256 MiB. More is RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_VERTICAL_MAX_LEN 268435456

/**
 * Flag: do not sort the bytes.
 */
#define RLEKIT_VERTICAL_SKIP_BWTS 2

/**
 * Flag: do not replace the bytes by their ranks.
 */
#define RLEKIT_VERTICAL_SKIP_REMAP 4

/**
 * Flag: read the bits in their own order, not by planes.
 */
#define RLEKIT_VERTICAL_SKIP_PLANES 8

/**
 * Flag: do not count runs, but give Huffman codes to the bytes themselves. Excludes `count_bits`.
 */
#define RLEKIT_VERTICAL_SKIP_RUNS 16

/**
 * The encoder's options. All zero is the paper's whole pipeline.
 */
typedef struct rlekit_vertical_options {
    /**
     * sizeof(rlekit_vertical_options).
     */
    size_t size;
    /**
     * RLEKIT_VERTICAL_SKIP_ bits.
     */
    uint32_t flags;
    /**
     * 0.
     */
    uint32_t reserved;
    /**
     * All 0 for Huffman codes. Or else the width of the counts, from 1 to 16 bits, in the plane of
     * each bit, lowest bit first. Without planes they serve eighths of the input, the last first.
     */
    uint8_t count_bits[8];
} rlekit_vertical_options;

/**
 * The most bytes that rlekit_vertical_encode gives for `src_len` bytes.
 */
size_t rlekit_vertical_bound(size_t src_len);

/**
 * The workspace for encoding `len` bytes with any options, and for decoding to `len` bytes: at
 * most 7 * `len` plus 160 KiB.
 */
size_t rlekit_vertical_work_size(size_t len);

/**
 * Encodes `src` as one block. `options` may be NULL.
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
 * Restores one whole stream, with the workspace for its decoded size. The stream is checked before
 * the slow stage, but has no checksum: damage that leaves it valid gives other bytes.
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
 * Sets `*size` to what rlekit_vertical_decode would write, from the header alone. A few bytes can
 * claim up to RLEKIT_VERTICAL_MAX_LEN: apply your own limit before you allocate.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_vertical_decoded_size(const uint8_t *src, size_t src_len, size_t *size);

/* ================================================================================================
 * The Burrows-Wheeler transform, and the bijective one (Gil and Scott, 2009)
 *
 * Both sort rotations of the input and write the last byte of each, which gathers bytes with a
 * like context into runs. The output is as long as the input. The BWT's inverse needs a row number
 * as well; the BWTS needs nothing more. All four functions take linear time on any input.
 */

/* A workspace that is enough for any of them. */
#define RLEKIT_BWT_WORK_SIZE(src_len) (6 * (size_t)(src_len) + 65536)

/**
 * The longest input of the BWT and the BWTS, 256 MiB. More is RLEKIT_ERR_LIMIT.
 */
#define RLEKIT_BWT_MAX_LEN 268435456

/**
 * The workspace that rlekit_bwt_encode and rlekit_bwt_decode need for `src_len` bytes.
 */
size_t rlekit_bwt_work_size(size_t src_len);

/**
 * Writes the last column of the sorted rotations of `src`, and sets `*row` to the first row that
 * holds `src` itself. `*row` is 0 for an empty input, and after an error.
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
 * Restores the input from its last column and its row. RLEKIT_ERR_CORRUPT at once for a row out of
 * range, and in the end for a `src` that is not the transform of anything. Another row in range
 * gives another rotation of the input.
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
 * The workspace that rlekit_bwts_encode and rlekit_bwts_decode need for `src_len` bytes.
 */
size_t rlekit_bwts_work_size(size_t src_len);

/**
 * Writes the last column of the sorted rotations of the Lyndon words of `src`.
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
 * Undoes rlekit_bwts_encode. Every `src` is valid.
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
 * Turns the runs of every value into runs of one, the run byte, ahead of a coder such as LZW. The
 * output has the length of the input, and every input can be decoded.
 *
 * With a NULL state, a call is a whole stream with the run byte 0. For another run byte, or for data
 * in pieces of any size, init a state and pass it to each call of one stream in one direction. It
 * may be copied, needs no clean-up, and is unchanged by a call that fails.
 */

/**
 * Where a stream stands.
 */
typedef struct rlekit_rlt_state {
    uint64_t opaque[2];
} rlekit_rlt_state;

/**
 * Starts a stream. `size` is sizeof(rlekit_rlt_state).
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_init(struct rlekit_rlt_state *state, size_t size, uint8_t run_byte);

/**
 * Writes the transform of `src`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_encode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                struct rlekit_rlt_state *state);

/**
 * Undoes rlekit_rlt_encode.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_decode(const uint8_t *src,
                                size_t src_len,
                                uint8_t *dst,
                                size_t dst_cap,
                                size_t *dst_len,
                                struct rlekit_rlt_state *state);

/**
 * Replaces `data[0..len)` by its transform.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_encode_in_place(uint8_t *data, size_t len, struct rlekit_rlt_state *state);

/**
 * Undoes rlekit_rlt_encode_in_place.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_rlt_decode_in_place(uint8_t *data, size_t len, struct rlekit_rlt_state *state);

/* ================================================================================================
 * Frequency remapping, bit planes and scan orders
 *
 * Rearrangements that lengthen runs, for use ahead of any codec. Each writes as many bytes as it
 * reads, apart from the gaps between a picture's rows.
 */

/**
 * The bytes of a remapping table.
 */
#define RLEKIT_REMAP_TABLE_LEN 256

/**
 * Scan order: each row from left to right.
 */
#define RLEKIT_SCAN_ROWS 0

/**
 * Scan order: each column from top to bottom.
 */
#define RLEKIT_SCAN_COLUMNS 1

/**
 * Scan order: tiles of 4 x 4 pixels by rows, each by rows. Those at the edges may be smaller.
 */
#define RLEKIT_SCAN_TILES 2

/**
 * Scan order: the diagonals of the whole picture, up and down in turns, as JPEG reads a block.
 */
#define RLEKIT_SCAN_ZIGZAG 3

/**
 * Replaces each byte by its value's rank: 0 for the most frequent, and in a tie the smaller value
 * first. The 256 bytes at `table` get the value of each rank, those that do not occur last.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_remap_encode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  uint8_t *table);

/**
 * Replaces each rank by its entry in the 256 bytes at `table`.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_remap_decode(const uint8_t *src,
                                  size_t src_len,
                                  uint8_t *dst,
                                  size_t dst_cap,
                                  size_t *dst_len,
                                  const uint8_t *table);

/**
 * Writes the top bit of every byte, then the second bit of every byte, and so on, high bit first
 * and with no padding between the planes.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_planes_encode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len);

/**
 * Undoes rlekit_planes_encode. Every input is valid.
 */
RLEKIT_MUST_USE
rlekit_status rlekit_planes_decode(const uint8_t *src,
                                   size_t src_len,
                                   uint8_t *dst,
                                   size_t dst_cap,
                                   size_t *dst_len);

/**
 * Writes the pixels of the picture in `src` in an RLEKIT_SCAN_ order, without gaps. A pixel
 * (channels * bits) must be whole bytes.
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
 * Puts scanned pixels back in their rows. RLEKIT_ERR_TRUNCATED if `src` has too few, and
 * RLEKIT_ERR_CORRUPT if too many.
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
 * For comparison: each can make its input larger, some many times. `method` is an RLEKIT_BASELINE_
 * value. `count_bits` is from 1 to 16 for BYTEWISE and BINARY, and 0 for the others. A stream holds
 * neither of them, nor its length.
 */

#define RLEKIT_BASELINE_BOUND(src_len) (16 * (size_t)(src_len) + 2) /* for any method */

/**
 * For each run, a byte that holds its length, then its value.
 */
#define RLEKIT_BASELINE_STANDARD 0

/**
 * For each run of bits, a byte: its value in the top bit, and its length in the other seven.
 */
#define RLEKIT_BASELINE_STANDARD_BITS 1

/**
 * For each run, its value, then its length less 1 in `count_bits` bits.
 */
#define RLEKIT_BASELINE_BYTEWISE 2

/**
 * The lengths of the runs of bits in `count_bits` bits each, zeros and ones in turns.
 */
#define RLEKIT_BASELINE_BINARY 3

/**
 * Tsukiyama's method: a single byte is copied, and a doubled byte is followed by a count.
 */
#define RLEKIT_BASELINE_TSUKIYAMA 4

/**
 * The most bytes that rlekit_baseline_encode gives for `src_len` bytes.
 */
size_t rlekit_baseline_bound(size_t src_len, uint32_t method, uint32_t count_bits);

/**
 * Encodes `src` by one method. RLEKIT_ERR_LIMIT if its bound would pass PTRDIFF_MAX.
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
 * Restores what rlekit_baseline_encode wrote with the same `method` and `count_bits`. A stream cut
 * between two runs can be a valid, shorter one: compare `*dst_len` with the size that you expect.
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
