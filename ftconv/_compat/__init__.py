"""All that serves only the files of earlier releases. Nothing here is imported until such a file is met.

The words and the numbers in this package are facts about files that exist. They do not follow the code.
"""
