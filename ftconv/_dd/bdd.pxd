from ftconv._dd.table cimport Table
