from fzn_backend.model.data cimport Variable

cdef bint fits(object value, str kind) except -1
cdef bint fits_scalar(object value, Py_UCS4 kind) except -1
