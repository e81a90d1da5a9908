"""ftconv's own model format, which holds everything. schemas/model.schema.json describes it."""

from ftconv._formats.codec import Codec
from ftconv._formats.json_model.reader import read
from ftconv._formats.json_model.writer import HOLDS, write

CODEC = Codec(read=read, write=write, holds=HOLDS)
