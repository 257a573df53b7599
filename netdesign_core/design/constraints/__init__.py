"""What an assignment must respect: sizes, pins and strata."""
