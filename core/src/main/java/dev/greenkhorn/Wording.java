package dev.greenkhorn;

/** The words in which a front end shows a {@link Message}. The command line, for one, names settings by their flags. */
@FunctionalInterface
public interface Wording {
    /** Names a setting as a Java call, such as {@code Options.withBatch(1)}. */
    Wording JAVA = (setting, value) -> setting.method() + "(" + value + ")";

    /**
     * Names a setting.
     *
     * @param setting the setting
     * @param value its value, or an empty string if the message gives none
     * @return the words for it
     */
    String setting(Setting setting, String value);

    /**
     * Labels a point. By default no point has a label.
     *
     * @param marginal the marginal, counted from 0
     * @param point the point, counted from 0
     * @return the label to show beside the point's number, or an empty string for none
     */
    default String label(int marginal, int point) {
        return "";
    }

    /** {@return the number of the first point, row or axis: 1 by default, or 0} */
    default int firstIndex() {
        return 1;
    }
}
