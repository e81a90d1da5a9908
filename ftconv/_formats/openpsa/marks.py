"""The attributes in which a file carries what Open-PSA has no element for."""

NAME = "ftconv-name"  # the real name of a definition; with "-" and a member's name, that of the member
TOPS = "ftconv-tops"
MISSION_TIME = "ftconv-mission-time"  # also the name of a parameter that stands for the mission time
MODEL_WORDS = {
    "measure": "ftconv-measure",
    "flight_time": "ftconv-flight-time",
    "frequency_unit": "ftconv-frequency-unit",
}
TARGETS = "ftconv-targets"
INITIATOR = "ftconv-initiator"
FREQUENCY = "ftconv-frequency"  # an initiator's frequency above 1, which other programs refuse as its value
LABEL = "ftconv-label"  # with "-" and its name: the label of a group's member, which has no definition
HISTOGRAM = "ftconv-histogram"  # how the histograms inside are read: a key of histograms.READINGS

# Of a plant. FREQUENCY, with "-" and a kind of definition, names the frequency of an initiating event.
END_STATE = "ftconv-end-state"  # of a sequence
STATES = "ftconv-states"  # of an event tree: the real name of each state that is written otherwise
HEADINGS = "ftconv-headings"  # of an event tree: the real order of its functional events
SHARED = "ftconv-shared"  # of a rule that only keeps the file short, and comes before its uses
SEQUENCES_ONLY = "ftconv-sequences-only"
END_STATE_LABELS = "ftconv-end-state-labels"
PROCESS_FLAGS = "ftconv-process-flags"  # by the name of each system's top gate
PLACEHOLDERS = "ftconv-placeholders"  # likewise
VOTES_SPELLED_OUT = "ftconv-votes-spelled-out"  # of the model: see votes.py
OF_A_PLANT = (SEQUENCES_ONLY, END_STATE_LABELS, PROCESS_FLAGS, PLACEHOLDERS)  # those of the model
