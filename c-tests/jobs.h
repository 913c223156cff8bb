/* The jobs that threads.c runs from several threads at once, and stack.c on a painted stack: a round trip through
 * every codec in a frame's block, and through the row, streaming and salvage calls. Each job checks its own result.
 */
#ifndef JOBS_H
#define JOBS_H

#include "job_bytes.h"
#include "job_fax.h"
#include "job_packets.h"

#define MAX_KINDS 80

static void frame_block(struct job *job)
{
    rlekit_frame_options options = {.size = sizeof options, .codec = job->kind.codec};
    size_t block_len, len;

    CHECK_OK(rlekit_frame_encode_block(job->data, job->len, job->packed, job->cap, &block_len, &job->image, &options,
                                       job->work, job->work_len));
    /* The block names its codec in its first byte, unless it had to be stored. */
    CHECK(job->packed[0] == options.codec);
    CHECK_OK(rlekit_frame_decode_block(job->packed, block_len, job->back, job->len, &len, job->work, job->work_len));
    check_back(job, len);
}

static void whole_frame(struct job *job)
{
    rlekit_frame_options options = {.size = sizeof options, .codec = job->kind.codec};
    size_t frame_len, len;

    CHECK_OK(rlekit_frame_encode(job->data, job->len, job->packed, job->cap, &frame_len, &job->image, &options,
                                 job->work, job->work_len));
    CHECK_OK(rlekit_frame_decode(job->packed, frame_len, job->back, job->len, &len, NULL, job->work, job->work_len));
    check_back(job, len);
}

/* A frame with a block for each row. */
static void frame_by_blocks(struct job *job)
{
    rlekit_frame_writer *writer = &job->states->frame_writer;
    rlekit_frame_reader *reader = &job->states->frame_reader;
    rlekit_frame_block block = {.size = sizeof block};
    size_t end, len, at = RLEKIT_FRAME_START_LEN, done = 0;

    CHECK_OK(rlekit_frame_writer_init(writer, sizeof *writer, job->packed, job->cap, &end));
    for (size_t y = 0; y < job->image.height; y++, end += len) {
        CHECK_OK(rlekit_frame_encode_block(job->data + y * job->row_len, job->row_len, job->packed + end,
                                           job->cap - end, &len, NULL, NULL, NULL, 0));
        CHECK_OK(rlekit_frame_writer_link(writer, job->packed + end, len));
    }
    CHECK_OK(rlekit_frame_writer_finish(writer, job->packed + end, job->cap - end, &len));
    end += len;

    CHECK_OK(rlekit_frame_reader_init(reader, sizeof *reader, job->packed, end, 0));
    for (;; at += block.len, done += len) {
        CHECK_OK(rlekit_frame_reader_next(reader, job->packed + at, end - at, &block));
        if (block.is_end)
            break;
        CHECK_OK(rlekit_frame_decode_block(job->packed + at, block.len, job->back + done, job->len - done, &len, NULL, 0));
    }
    check_back(job, done);
}

/* Writes the header and the bands apart, and reads the picture as two ranges of rows. */
static void raster_in_parts(struct job *job)
{
    size_t rows = job->image.height, top = rows / 3, header_len, bands_len, top_len, rest_len;

    CHECK(rlekit_raster_band_rows(&job->image) > 0);
    CHECK_OK(rlekit_raster_encode_header(job->packed, job->cap, &header_len, &job->image, 0));
    CHECK_OK(rlekit_raster_encode_bands(job->data, job->len, job->packed + header_len, job->cap - header_len,
                                        &bands_len, &job->image, 0, job->work, job->work_len));
    CHECK_OK(rlekit_raster_decode_range(job->packed, header_len + bands_len, job->back, job->len, &top_len,
                                        &job->image, 0, top, job->work, job->work_len));
    CHECK_OK(rlekit_raster_decode_range(job->packed, header_len + bands_len, job->back + top_len, job->len - top_len,
                                        &rest_len, &job->image, top, rows - top, job->work, job->work_len));
    check_back(job, top_len + rest_len);
}

/* Fills `kinds`, which has room for MAX_KINDS, and returns their number. */
static size_t list_kinds(struct kind *kinds)
{
    static const struct kind others[] = {
        {"frame block, RGB", frame_block, RLEKIT_CODEC_MESPOTINE_FILTERED, 3},
        {"frame block, RGB", frame_block, RLEKIT_CODEC_RASTER, 3},
        {"frame block, RGB", frame_block, RLEKIT_CODEC_TGA, 3},
        {"frame block, RGB", frame_block, RLEKIT_CODEC_DICOM, 3},
        {"whole frame", whole_frame, RLEKIT_CODEC_MESPOTINE, 1},
        {"whole frame", whole_frame, RLEKIT_CODEC_RASTER, 3},
        {"frame by blocks", frame_by_blocks, RLEKIT_CODEC_MESPOTINE, 1},
        {"bands and ranges", raster_in_parts, RLEKIT_CODEC_RASTER, 3},
        {"all rows in a call", mespotine_all_rows, RLEKIT_CODEC_MESPOTINE, 1},
        {"a row in a call", mespotine_row_by_row, RLEKIT_CODEC_MESPOTINE, 1},
        {"in pieces", mespotine_in_pieces, RLEKIT_CODEC_MESPOTINE, 1},
        {"a row in a call", filtered_row_by_row, RLEKIT_CODEC_MESPOTINE_FILTERED, 3},
        {"split and join", split_and_join, RLEKIT_CODEC_MOD1, 1},
        {"split and join", split_and_join, RLEKIT_CODEC_MOD2, 1},
        {"run-length transform", transform_in_pieces, RLEKIT_CODEC_STORED, 1},
        {"rows and their ends", packbits_rows, RLEKIT_CODEC_PACKBITS, 1},
        {"guess and count", fax_guessed, RLEKIT_CODEC_G3_2D, 1},
        {"salvage", packets_salvaged, RLEKIT_CODEC_PDF_RL, 1},
        {"salvage", packets_salvaged, RLEKIT_CODEC_DICOM, 1},
    };
    static const uint32_t by_rows[] = {RLEKIT_CODEC_PACKBITS, RLEKIT_CODEC_BMP_RLE4, RLEKIT_CODEC_BMP_RLE8,
                                       RLEKIT_CODEC_TGA, RLEKIT_CODEC_PCX};
    size_t count = 0;

    for (uint32_t codec = RLEKIT_CODEC_STORED; codec <= RLEKIT_CODEC_MESPOTINE_FILTERED; codec++)
        kinds[count++] = (struct kind){"frame block", frame_block, codec, 1};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        kinds[count++] = others[i];
    for (size_t i = 0; i < sizeof by_rows / sizeof *by_rows; i++) {
        kinds[count++] = (struct kind){"row decoder", packets_row_by_row, by_rows[i], 1};
        kinds[count++] = (struct kind){"salvage", packets_salvaged, by_rows[i], 1};
        kinds[count++] = (struct kind){"row decoder, salvage", packets_salvaged_by_rows, by_rows[i], 1};
    }
    for (uint32_t codec = RLEKIT_CODEC_MH; codec <= RLEKIT_CODEC_G4; codec++) {
        kinds[count++] = (struct kind){"a row in a call", fax_row_by_row, codec, 1};
        kinds[count++] = (struct kind){"many rows in a call", fax_many_rows, codec, 1};
        kinds[count++] = (struct kind){"salvage", fax_salvaged, codec, 1};
        kinds[count++] = (struct kind){"salvage by rows", fax_salvaged_by_rows, codec, 1};
    }
    CHECK(count <= MAX_KINDS);
    return count;
}

#endif
