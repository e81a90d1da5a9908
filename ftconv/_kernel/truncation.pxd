from ftconv._kernel.circuit cimport Circuit
