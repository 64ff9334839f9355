package dev.greenkhorn.guards;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;

/** The product's compiled classes, imported once for all the guards. */
final class Product {
    /** Every class below {@code dev.greenkhorn} that is on the class path, without the tests. */
    static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("dev.greenkhorn");

    private Product() {}
}
