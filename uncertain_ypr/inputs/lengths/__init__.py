"""A file of fish lengths, in any of the layouts in which users keep one, as counts by class and sample."""
