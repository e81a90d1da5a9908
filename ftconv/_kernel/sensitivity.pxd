from ftconv._kernel.arrays cimport doubles, words, zeros
from ftconv._kernel.circuit cimport Circuit
from ftconv._kernel.layer cimport Layer
from ftconv._kernel.probability cimport sweep
