/* ================================================================================================
 * rlekit: run-length codecs that never allocate. MIT OR Apache-2.0.
 * Generated from src/ffi by `make header`; edit those files, not this one.
 *
 * Every codec has the same verbs, and takes its arguments in the same order:
 *
 *   X_bound          the most bytes that encoding can give; 0 if the arguments are out of range
 *   X_work_size      the workspace that the codec needs, if any; 0 as above
 *   X_encode         (src, src_len, dst, dst_cap, &dst_len [, image] [, options] [, work, work_len])
 *   X_decode         the same [, report]
 *   X_decoded_size   what X_decode would write, where the stream says so
 *
 * These rules hold for every function:
 *
 * - Nothing is read outside `src[0..src_len)` or written outside `dst[0..dst_cap)` and the
 *   workspace, whatever the input. No input makes a call abort or hang.
 * - A call succeeds whenever its result fits. Bytes of `dst` past `*dst_len` may be overwritten,
 *   except with an image: then only its rows are written, never the gaps between or after them.
 * - After an error `*dst_len` is 0, and `dst` holds unspecified bytes.
 * - (NULL, 0) is an empty buffer. Any other NULL, unless a function allows it, and any overlap of
 *   something written with another argument, is RLEKIT_ERR_BAD_ARGUMENT.
 * - A workspace is yours: any alignment, any contents, free to reuse once the call returns.
 * - A struct begins with its own size. Zero it, set `size` to its `sizeof`, then set the fields
 *   you need: 0 means the default. NULL options mean all the defaults.
 * - There is no allocation, I/O or locking. Any number of threads may call at once, each with its
 *   own output, workspace and state.
 */

#ifndef RLEKIT_H
#define RLEKIT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ================================================================================================
 * Statuses, pictures and reports
 */

/**
 * The release that this header belongs to: major * 10000 + minor * 100 + patch.
 */
#define RLEKIT_VERSION_NUMBER 10000

/**
 * A decoder's flag: refuse, with RLEKIT_ERR_IRREGULAR, what would otherwise be repaired.
 */
#define RLEKIT_STRICT 1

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
 * Repair: a run or literal passed the end of its row or of the output, and was cut there.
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
 * RLEKIT_OK, or an RLEKIT_ERR_ value. The numbers never change; later releases may add more.
 */
typedef int32_t rlekit_status;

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
 * A pointer is NULL, buffers overlap, or a value is out of range.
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
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



/* ================================================================================================
 * Not implemented yet.
 */



#ifdef __cplusplus
}
#endif

#endif /* RLEKIT_H */
