common/c3po_limits.v
common/c3po_row_memory.v
mrtq/c3po_booth.v
mrtq/c3po_mrtq.v
mrtq/c3po_mrtq_pe.v
