from ftconv._dd.circuit cimport Circuit
