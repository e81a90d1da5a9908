cpdef object zeros(str code, Py_ssize_t length, meter)
cpdef object grown(array, Py_ssize_t length, meter)
cpdef object lengthened(array, Py_ssize_t length, meter)
cdef unsigned int* words(array) except NULL
cdef long long* integers(array) except NULL
cdef double* doubles(array) except NULL
