/* Formatted output. A call fills a buffer on its own stack, so lines from different VPEs do not mix. */
#include "runtime/runtime.h"
#include "runtime/uhi.h"

enum { STATUS_FAILED = 1, STATUS_USAGE = 2 };

struct output {
    char buffer[256];
    size_t used;
    int total;
};

struct conversion {
    bool left, zeros, wide;
    int width;
};

static void flush(struct output *output)
{
    if (output->used)
        uhi_write(output->buffer, output->used);
    output->used = 0;
}

static void put(struct output *output, char character)
{
    if (output->used == sizeof output->buffer)
        flush(output);
    output->buffer[output->used++] = character;
    output->total++;
}

static void put_text(struct output *output, const char *text)
{
    while (*text)
        put(output, *text++);
}

static void pad(struct output *output, char character, int count)
{
    while (count-- > 0)
        put(output, character);
}

static void put_field(struct output *output, struct conversion how, const char *prefix, const char *text)
{
    int room = how.width - (int)(strlen(prefix) + strlen(text));

    pad(output, ' ', how.left || how.zeros ? 0 : room);
    put_text(output, prefix);
    pad(output, '0', how.zeros && !how.left ? room : 0);
    put_text(output, text);
    pad(output, ' ', how.left ? room : 0);
}

static void put_number(struct output *output, struct conversion how, const char *prefix, uint64_t value, char letter)
{
    const char *digits = letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    uint32_t base = letter == 'u' ? 10 : 16;
    char text[sizeof "18446744073709551615"];
    char *first = text + sizeof text;

    *--first = '\0';
    do {
        *--first = digits[value % base];
        value /= base;
    } while (value);
    put_field(output, how, prefix, first);
}

static const char *parse_conversion(const char *format, struct conversion *how, va_list *arguments)
{
    for (; *format == '-' || *format == '0'; format++)
        *(*format == '-' ? &how->left : &how->zeros) = true;
    if (*format == '*') {
        how->width = va_arg(*arguments, int);
        format++;
    }
    for (; *format >= '0' && *format <= '9'; format++)
        how->width = how->width * 10 + (*format - '0');
    how->wide = format[0] == 'l' && format[1] == 'l';
    while (*format == 'l' || *format == 'z' || *format == 'h')
        format++;
    return format;
}

static void convert(struct output *output, struct conversion how, char letter, va_list *arguments)
{
    switch (letter) {
    case 'c':
        put(output, (char)va_arg(*arguments, int));
        break;
    case 's':
        put_field(output, how, "", va_arg(*arguments, const char *));
        break;
    case 'd':
    case 'i': {
        int64_t value = how.wide ? va_arg(*arguments, int64_t) : va_arg(*arguments, int32_t);
        put_number(output, how, value < 0 ? "-" : "", value < 0 ? -(uint64_t)value : (uint64_t)value, 'u');
        break;
    }
    case 'u':
    case 'x':
    case 'X':
        put_number(output, how, "", how.wide ? va_arg(*arguments, uint64_t) : va_arg(*arguments, uint32_t), letter);
        break;
    case 'p':
        put_number(output, how, "0x", (uintptr_t)va_arg(*arguments, void *), 'x');
        break;
    default:
        put(output, letter);
    }
}

static int print(const char *before, const char *format, va_list arguments, const char *after)
{
    struct output output;
    va_list rest;

    output.used = 0;
    output.total = 0;
    va_copy(rest, arguments);
    put_text(&output, before);
    while (*format) {
        struct conversion how = {0};

        if (*format != '%') {
            put(&output, *format++);
            continue;
        }
        format = parse_conversion(format + 1, &how, &rest);
        if (*format)
            convert(&output, how, *format++, &rest);
    }
    put_text(&output, after);
    va_end(rest);
    flush(&output);
    return output.total;
}

int vprintf(const char *format, va_list arguments)
{
    return print("", format, arguments, "");
}

int printf(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    int total = vprintf(format, arguments);
    va_end(arguments);
    return total;
}

int puts(const char *text)
{
    return printf("%s\n", text);
}

int putchar(int character)
{
    printf("%c", character);
    return character;
}

void panic(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print("FAIL: ", format, arguments, "\n");
    va_end(arguments);
    exit(STATUS_FAILED);
}

void refuse(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print("", format, arguments, "\n");
    va_end(arguments);
    exit(STATUS_USAGE);
}
