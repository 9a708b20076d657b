"""The tables of work over many periods, such as studies."""

from sqlalchemy import Column, Integer, LargeBinary, Table, Text

from gridtally.store.database.columns import progress_columns, required
from gridtally.store.database.tables import metadata

studies = Table("studies", metadata, *progress_columns(), required("market", Text))
factor_sets = Table("factor_sets", metadata, *progress_columns(), required("market", Text))

# A chunk has its periods until it is computed, and its part from then on.
period_chunks = Table(
    "period_chunks",
    metadata,
    Column("subject_id", Text, primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("periods", LargeBinary),
    Column("part", LargeBinary),
)

period_results = Table(
    "period_results",
    metadata,
    Column("subject_id", Text, primary_key=True),
    required("document", LargeBinary),
)
