package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import java.io.File;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** What flags say about tables. A value is for every table, unless {@code FILE=VALUE} overrides it for one. */
public final class TableOptions {
    /** A value of these may hold an equals sign, as a column's name may. */
    private static final Set<Setting> NAME_COLUMNS =
            Set.of(Setting.COLUMNS, Setting.WEIGHT_COLUMN, Setting.LABEL_COLUMNS, Setting.SPLIT_BY);

    private static final Pattern POSITIONS = Pattern.compile("[-\\d,]+");
    private static final Pattern NUMPY = Pattern.compile("(?is).*\\.np[yz](\\.gz)?(:.*)?");
    private static final Pattern ARRAY = Pattern.compile("(?is).*\\.(np[yz]|h5|hdf5|h5ad|nc|mat|json)(\\.gz)?(:.*)?");

    /** The file is empty where the value is for every table. */
    private record Given(Setting flag, String file, String value) {}

    private final List<Given> settings = new ArrayList<>();
    private final Set<Given> used = new HashSet<>();
    private final Set<Given> usedByArrays = new HashSet<>();
    private List<Path> marginals = List.of();
    private boolean weightFiles;
    private boolean besideArray;
    private boolean normalized;

    /** Takes one value of a setting such as {@link Setting#COLUMNS}. That of {@link Setting#HEADER} is yes or no. */
    public TableOptions with(Setting flag, String text) {
        int split = text.lastIndexOf('=');
        while (split > 0 && !isFile(text.substring(0, split))) {
            split = text.lastIndexOf('=', split - 1);
        }
        if (split < 0 && text.contains("=") && !NAME_COLUMNS.contains(flag)) {
            throw new InvalidProblemException(flag, flag, ": " + text.substring(0, text.lastIndexOf('='))
                    + ": no such file");
        }
        Given setting = split > 0 ? new Given(flag, key(text.substring(0, split)), text.substring(split + 1))
                : new Given(flag, "", text);
        if (settings.stream().anyMatch(other -> other.flag.equals(flag) && other.file.equals(setting.file))) {
            throw new InvalidProblemException(flag,
                    flag == Setting.HEADER ? Message.of(Setting.HEADER, " or ", Setting.NO_HEADER) : flag,
                    " is given twice for the same table; put FILE= before a value that is for one file");
        }
        settings.add(setting);
        return this;
    }

    /** Refuses a flag that no table had a use for, since the files were then not read as the user meant. */
    public void refuseUnused() {
        for (Given setting : settings) {
            if (used.contains(setting) && usedByArrays.contains(setting)) {
                throw new InvalidProblemException(setting.flag, setting.flag,
                        " could be for the arrays or for the table; put FILE= before its value");
            } else if (!used.contains(setting) && !usedByArrays.contains(setting)) {
                throw new InvalidProblemException(setting.flag, setting.flag, " has no text table to apply to"
                        + (setting.file.isEmpty() ? "" : " in " + setting.file));
            }
        }
    }

    /** Announces the files of the marginals, since some flags mean more or less if those are arrays. */
    public void expectMarginals(List<Path> files) {
        marginals = files;
        besideArray |= files.stream().anyMatch(file -> NUMPY.matcher(file.toString()).matches());
    }

    /** Announces the files of weights. If there are any, the flags that name no file are for them and for tables. */
    public TableOptions expectWeights(List<Path> files) {
        weightFiles |= !files.isEmpty();
        return this;
    }

    /** Announces whether each marginal will be scaled to total 1, so that a reader need not do it. */
    public TableOptions expectNormalized(boolean scaled) {
        normalized = scaled;
        return this;
    }

    public boolean expectsNormalized() {
        return normalized;
    }

    /** Whether some file is to be split into marginals. That is refused beside files of weights. */
    public boolean splits() {
        boolean splits = settings.stream().anyMatch(setting -> setting.flag == Setting.SPLIT_BY);
        if (splits && weightFiles) {
            throw new InvalidProblemException(Setting.SPLIT_BY, Setting.SPLIT_BY, " is not supported with ",
                    Setting.WEIGHTS, "; put the weights in a column, and name it with ", Setting.WEIGHT_COLUMN);
        }
        return splits;
    }

    /**
     * The value of a flag that chooses an array's columns. It must name the file, unless all the files are arrays.
     *
     * @param byName whether to give only a value that names a column beside the array
     */
    Optional<String> forArray(Setting flag, Path file, boolean byName) {
        Optional<String> own = of(file, false).choice(flag);
        if (own.isPresent() || weightFiles || !marginals.contains(file) || (flag != Setting.SPLIT_BY
                && !marginals.stream().allMatch(other -> ARRAY.matcher(other.toString()).matches()))) {
            return own.filter(value -> !byName || !POSITIONS.matcher(value).matches());
        }
        Optional<Given> shared = settings.stream().filter(setting -> setting.flag == flag && setting.file.isEmpty()
                && byName != POSITIONS.matcher(setting.value).matches() && !setting.value.equalsIgnoreCase("none"))
                .findFirst();
        shared.ifPresent(usedByArrays::add);
        return shared.map(Given::value);
    }

    boolean isBesideArray() {
        return besideArray;
    }

    /** Without {@code shared}, columns are chosen only by flags that name this file. */
    Layout of(Path file, boolean shared) {
        return new Layout(key(file.toString()), shared);
    }

    private static boolean isFile(String name) {
        // An array of an archive is FILE:NAME.
        return name.equals("-") || new File(name).exists() || (name.contains(":") && !name.contains("=")
                && new File(name.substring(0, name.lastIndexOf(':'))).isFile());
    }

    private static String key(String file) {
        return file.equals("-") ? file : Path.of(file).toAbsolutePath().normalize().toString();
    }

    /** The flags of one table. */
    final class Layout {
        private final String file;
        private final boolean shared;

        private Layout(String file, boolean shared) {
            this.file = file;
            this.shared = shared;
        }

        Optional<Boolean> header() {
            return value(Setting.HEADER).map("yes"::equals);
        }

        Optional<Dialect> dialect() {
            return value(Setting.DELIMITER).map(Dialect::named);
        }

        DecimalMark decimal() {
            return value(Setting.DECIMAL).map(DecimalMark::named).orElse(DecimalMark.EITHER);
        }

        Optional<Charset> encoding() {
            try {
                return value(Setting.ENCODING).map(name -> Charset.forName(name.matches("\\d+") ? "cp" + name : name));
            } catch (IllegalArgumentException e) {
                throw new InvalidProblemException(Setting.ENCODING, "unknown ", Setting.ENCODING, " '" + e.getMessage()
                        + "': use a name such as utf-8, windows-1251 or shift_jis");
            }
        }

        /** The value of a flag that chooses columns. */
        Optional<String> choice(Setting flag) {
            return shared ? value(flag) : find(flag, file);
        }

        /** The column that splits the table. A flag that names no file is only for the marginals. */
        Optional<String> splitBy() {
            return marginals.stream().anyMatch(other -> key(other.toString()).equals(file)) ? choice(Setting.SPLIT_BY)
                    : Optional.empty();
        }

        boolean isOwn(Setting flag) {
            return find(flag, file).isPresent();
        }

        private Optional<String> value(Setting flag) {
            return find(flag, file).or(() -> find(flag, ""));
        }

        private Optional<String> find(Setting flag, String name) {
            Optional<Given> found =
                    settings.stream().filter(setting -> setting.flag.equals(flag) && setting.file.equals(name))
                            .findFirst();
            found.ifPresent(used::add);
            return found.map(Given::value);
        }
    }
}
