from ftconv._kernel.arrays cimport doubles, integers, zeros
from ftconv._kernel.circuit cimport Circuit
