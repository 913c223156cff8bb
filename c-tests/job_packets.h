/* Jobs for the row and salvage calls of PackBits, PDF's filter, BMP, TGA, PCX and DICOM. */
#ifndef JOB_PACKETS_H
#define JOB_PACKETS_H

#include "job.h"

static uint32_t bmp_flags(const struct job *job)
{
    return job->kind.codec == RLEKIT_CODEC_BMP_RLE4 ? RLEKIT_BMP_RLE4 : 0;
}

/* Returns the length of the stream. */
static size_t packets_encode(struct job *job)
{
    size_t end;

    switch (job->kind.codec) {
    case RLEKIT_CODEC_PACKBITS:
        CHECK_OK(rlekit_packbits_encode_rows(job->data, job->len, job->packed, job->cap, &end, &job->image));
        break;
    case RLEKIT_CODEC_PDF_RL:
        CHECK_OK(rlekit_pdf_rl_encode(job->data, job->len, job->packed, job->cap, &end));
        break;
    case RLEKIT_CODEC_TGA:
        CHECK_OK(rlekit_tga_encode(job->data, job->len, job->packed, job->cap, &end, &job->image));
        break;
    case RLEKIT_CODEC_PCX:
        CHECK_OK(rlekit_pcx_encode(job->data, job->len, job->packed, job->cap, &end, &job->image));
        break;
    case RLEKIT_CODEC_DICOM:
        CHECK_OK(rlekit_dicom_encode(job->data, job->len, job->packed, job->cap, &end, &job->image, 0));
        break;
    default:
        CHECK_OK(rlekit_bmp_encode(job->data, job->len, job->packed, job->cap, &end, &job->image, bmp_flags(job)));
    }
    return end;
}

static void packbits_rows(struct job *job)
{
    size_t end, len;

    CHECK_OK(rlekit_packbits_encode_rows_indexed(job->data, job->len, job->packed, job->cap, &end, &job->image,
                                                 job->row_ends));
    CHECK_OK(rlekit_packbits_decode_rows(job->packed, end, job->back, job->len, &len, &job->image, 0, NULL));
    check_back(job, len);
    CHECK_OK(rlekit_packbits_decode_exact(job->packed, end, job->back, job->len, &len, 0, NULL));
    check_back(job, len);
}

/* Decodes the first half of the stream in one call. */
static void packets_salvaged(struct job *job)
{
    const uint32_t flags = RLEKIT_SALVAGE;
    rlekit_report report = {.size = sizeof report};
    size_t end = packets_encode(job) / 2 | 1, len;

    switch (job->kind.codec) {
    case RLEKIT_CODEC_PACKBITS:
        CHECK_OK(rlekit_packbits_decode_rows(job->packed, end, job->back, job->len, &len, &job->image, flags, &report));
        break;
    case RLEKIT_CODEC_PDF_RL:
        /* This stream states no size, so only a cut inside a packet is known to be a loss. */
        while (rlekit_pdf_rl_decoded_size(job->packed, end, &len) == RLEKIT_OK)
            end++;
        CHECK_OK(rlekit_pdf_rl_decode(job->packed, end, job->back, job->len, &len, flags, &report));
        break;
    case RLEKIT_CODEC_TGA:
        CHECK_OK(rlekit_tga_decode(job->packed, end, job->back, job->len, &len, &job->image, flags, &report));
        break;
    case RLEKIT_CODEC_PCX:
        CHECK_OK(rlekit_pcx_decode(job->packed, end, job->back, job->len, &len, &job->image, flags, &report));
        break;
    case RLEKIT_CODEC_DICOM:
        CHECK_OK(rlekit_dicom_decode(job->packed, end, job->back, job->len, &len, &job->image, flags, &report));
        break;
    default:
        CHECK_OK(rlekit_bmp_decode(job->packed, end, job->back, job->len, &len, &job->image, flags | bmp_flags(job),
                                   &report));
    }
    check_salvaged(job, &report);
}

/* Gives the first `end` bytes of the stream to a row decoder, in pieces. Returns the bytes of the rows that came. */
static size_t packets_push(struct job *job, size_t end, uint32_t flags, rlekit_report *report)
{
    rlekit_row_decoder *decoder = &job->states->row_decoder;
    size_t at = 0, done = 0, used;
    uint32_t step;

    CHECK_OK(rlekit_row_decoder_init(decoder, sizeof *decoder, job->kind.codec, &job->image, flags));
    do {
        size_t piece = smaller(PIECE, end - at);
        CHECK_OK(rlekit_row_decoder_push(decoder, job->packed + at, piece, &used, at + piece == end, job->back + done,
                                         job->len - done, &step, report));
        at += used;
        done += step == RLEKIT_STEP_ROW ? job->row_len : 0;
    } while (step != RLEKIT_STEP_END && done < job->len);
    return done;
}

static void packets_row_by_row(struct job *job)
{
    check_back(job, packets_push(job, packets_encode(job), RLEKIT_STRICT, NULL));
}

static void packets_salvaged_by_rows(struct job *job)
{
    rlekit_report report = {.size = sizeof report};

    CHECK(packets_push(job, packets_encode(job) / 2, RLEKIT_SALVAGE, &report) < job->len);
    check_salvaged(job, &report);
}

#endif
