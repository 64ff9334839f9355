package dev.greenkhorn.cli.report;

import java.util.Objects;

/** The version of Greenkhorn that is running. */
public final class ProductVersion {
    private ProductVersion() {}

    /** The version in the jar's manifest, or "unpackaged" if the classes are not in a jar. */
    public static String current() {
        return Objects.requireNonNullElse(
                ProductVersion.class.getPackage().getImplementationVersion(), "unpackaged");
    }
}
