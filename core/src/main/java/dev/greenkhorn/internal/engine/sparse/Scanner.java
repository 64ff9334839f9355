package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.geometry.EntryList;

/** Scans one cost between two marginals. */
public interface Scanner {
    /** The entries that the scan asks for. */
    EntryList scan(Scan scan);
}
