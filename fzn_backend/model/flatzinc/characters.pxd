from cpython.unicode cimport PyUnicode_DecodeASCII

cdef inline bint is_digit(unsigned char character) noexcept:
    return c'0' <= character <= c'9'

cdef inline bint is_letter(unsigned char character) noexcept:
    return c'a' <= (character | 32) <= c'z' or character == c'_'

cdef inline str ascii_text(const unsigned char* text, long long start, long long end):
    return PyUnicode_DecodeASCII(<const char*>text + start, end - start, NULL)
