"""From a table's time columns to each row's interval in UTC.

titles      what a header's words say        zones          what EST or CET/CEST stands for
spellings   what one cell says               clock_changes  the lost hour and the repeated one
columns     what one column says             numbered       a date, and an hour's or period's number
stamps      columns joined into moments      edges          which stamps are starts, and which ends
intervals   starts and lengths               tiling         whether those fit together
"""
