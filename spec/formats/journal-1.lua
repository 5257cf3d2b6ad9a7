return Control "/level" * Constant(1)
