"""A request becomes chains; this process, local workers or Ray actors run them."""
