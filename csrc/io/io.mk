# libsndfile, which needs libmpg123 itself, ends an MP3 where it guesses that it ends.
LIBRARIES += -lmpg123
