#include "io/encoding.h"

#include <stdint.h>

enum { INVALID = 0x110000, BYTE_ORDER_MARK = 0xFEFF, ZERO_WIDTH_SPACE = 0x200B, DOS_END = 0x1A };

typedef struct {
    const unsigned char *at, *end;
    int unit; /* bytes in a code unit */
    bool big_endian;
} decoder;

static bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code < 0xE000;
}

/* Moves past one character, or past one byte if no valid sequence starts there. */
static uint32_t next_utf8(decoder *d)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t lead = *d->at++;
    if (lead < 0x80) {
        return lead;
    }
    const int extra = 1 + (lead >= 0xE0) + (lead >= 0xF0);
    if (lead < 0xC0 || lead > 0xF4 || d->end - d->at < extra) {
        return INVALID;
    }
    uint32_t code = lead & (0x3FU >> extra);
    for (int k = 0; k < extra; k++) {
        if ((d->at[k] & 0xC0) != 0x80) {
            return INVALID;
        }
        code = code << 6 | (d->at[k] & 0x3FU);
    }
    if (code < least[extra] || code >= INVALID || is_surrogate(code)) {
        return INVALID;
    }
    d->at += extra;
    return code;
}

static uint32_t next_unit(decoder *d)
{
    if (d->end - d->at < d->unit) {
        d->at = d->end;
        return INVALID;
    }
    uint32_t code = 0;
    for (int k = 0; k < d->unit; k++) {
        code = code << 8 | d->at[d->big_endian ? k : d->unit - 1 - k];
    }
    d->at += d->unit;
    return code;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t high[32] = {
        0x20AC, '?',    0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, '?',    0x017D, '?',    '?',    0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, '?',    0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? high[byte - 0x80] : byte;
}

static uint32_t next_character(decoder *d)
{
    if (d->unit == 1) {
        const uint32_t code = next_utf8(d);
        return code == INVALID ? from_windows_1252(d->at[-1]) : code;
    }
    const uint32_t code = next_unit(d);
    if (d->unit == 2 && code >= 0xD800 && code < 0xDC00) {
        const uint32_t low = next_unit(d);
        return low >= 0xDC00 && low < 0xE000 ? 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF)
                                             : INVALID;
    }
    return is_surrogate(code) || code > INVALID ? INVALID : code;
}

static void put_utf8(sbp_buffer *out, uint32_t code)
{
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    const int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4] = {(char)(lead[extra] | code >> (6 * extra))};
    for (int k = 1; k <= extra; k++) {
        bytes[k] = (char)(0x80 | ((code >> (6 * (extra - k))) & 0x3F));
    }
    sbp_buffer_append(out, bytes, (size_t)extra + 1);
}

/* A wide encoding shows in its first character: a byte-order mark, or a small code. */
static decoder detect(const char *bytes, size_t length)
{
    const unsigned char *begin = (const unsigned char *)bytes;
    for (int unit = 4; unit > 1; unit -= 2) {
        for (int big = 0; big < 2; big++) {
            const decoder guess = {begin, begin + length, unit, big != 0};
            decoder trial = guess;
            const uint32_t first = next_unit(&trial);
            if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) {
                return guess;
            }
        }
    }
    return (decoder){begin, begin + length, 1, false};
}

bool sbp_decode(sbp_buffer *out, const char *bytes, size_t length)
{
    decoder d = detect(bytes, length);
    uint32_t previous = '\n';
    while (d.at < d.end) {
        /* Most of a large file is plain ASCII, which stands as it is. */
        const unsigned char *run = d.at;
        while (d.unit == 1 && d.at + 1 < d.end && *d.at >= ' ' && *d.at < 0x80) {
            previous = *d.at++;
        }
        sbp_buffer_append(out, (const char *)run, (size_t)(d.at - run));
        const uint32_t code = next_character(&d);
        if (code == BYTE_ORDER_MARK || code == ZERO_WIDTH_SPACE ||
            (code == DOS_END && d.at == d.end)) {
            continue;
        }
        if (code == INVALID || code < '\t' || (code > '\r' && code < ' ')) {
            return false;
        }
        if (code == '\r' || code == '\v' || code == '\f') {
            put_utf8(out, code == '\r' ? '\n' : ' ');
        } else if (code != '\n' || previous != '\r') {
            put_utf8(out, code);
        }
        previous = code;
    }
    sbp_buffer_puts(out, out->length > 0 && out->data[out->length - 1] == '\n' ? "" : "\n");
    return true;
}

void sbp_put_printable(sbp_buffer *out, const char *bytes, size_t length)
{
    decoder d = {(const unsigned char *)bytes, (const unsigned char *)bytes + length, 1, false};
    while (d.at < d.end) {
        const uint32_t code = next_utf8(&d);
        /* Some languages end a line, and so a comment, at U+2028 and U+2029. */
        const bool control = code < ' ' || (code >= 0x7F && code < 0xA0) || code == 0x2028 ||
                             code == 0x2029 || code == 0xFFFE || code == 0xFFFF;
        put_utf8(out, code == '\t' ? ' ' : (control || code == INVALID ? '?' : code));
    }
}
