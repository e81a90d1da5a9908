from ftconv._dd.arrays cimport grown, words, zeros
from ftconv._dd.table cimport Table
from ftconv._dd.zbdd cimport having, lacking, node, top, unite, without
