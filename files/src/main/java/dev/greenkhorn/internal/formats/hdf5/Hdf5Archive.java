package dev.greenkhorn.internal.formats.hdf5;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.RowColumn;
import dev.greenkhorn.internal.formats.SeekableFile;
import dev.greenkhorn.internal.formats.Tokens;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Link;
import io.jhdf.api.Node;
import io.jhdf.filter.FilterManager;
import io.jhdf.links.SoftLink;
import io.jhdf.object.datatype.StringData;
import io.jhdf.object.datatype.VariableLength;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The arrays of an open HDF5 file, named by their paths. */
final class Hdf5Archive implements ArrayArchive {
    private static final String MATLAB_CLASS = "MATLAB_class";
    private static final String OCTAVE_VARIABLE = "OCTAVE_NEW_FORMAT";

    static {
        FilterManager.addFilter(new Fletcher32());
    }

    private final String file;
    private final SeekableFile source;
    private final HdfFile root;
    private final Datasets datasets;
    private final Map<String, Node> arrays = new LinkedHashMap<>();

    private Hdf5Archive(String file, SeekableFile source, HdfFile root) {
        this.file = file;
        this.source = source;
        this.root = root;
        datasets = new Datasets(file, source.packedSize());
    }

    static ArrayArchive open(InputFile file) throws IOException {
        SeekableFile source = SeekableFile.of(file);
        HdfFile root = null;
        try {
            root = guarded(file.name(), () -> new HdfFile(source.path()));
            if (root.getHdfBackingStorage().getSuperblock().getEndOfFileAddress() > root.size()) {
                throw new FileException(file.name(), "the HDF5 file is cut off");
            }
            Hdf5Archive archive = new Hdf5Archive(file.name(), source, root);
            return guarded(file.name(), archive::listed);
        } catch (RuntimeException e) {
            if (root != null) {
                root.close();
            }
            source.close();
            throw e;
        }
    }

    /** AnnData's embeddings and its main matrix come first, as a message lists only a few names. */
    @Override
    public List<String> names() {
        return arrays.keySet().stream().sorted(Comparator
                .<String>comparingInt(name -> name.startsWith("obsm/") ? 0 : name.equals("X") ? 1 : 2)
                .thenComparing(Comparator.naturalOrder())).toList();
    }

    @Override
    public NumericArray read(String name) {
        Node node = node(name);
        return guarded(file, () -> {
            if (node instanceof Link link) {
                throw new FileException(file, Tokens.quote(name) + " is a link to " + Tokens.quote(link.getTargetPath())
                        + "; name that array in its own file");
            } else if (isMatlab(name)) {
                return matlab(name, node);
            }
            return node instanceof Group group ? AnnData.read(group, datasets)
                    : AnnData.column((Dataset) node, datasets);
        });
    }

    @Override
    public List<Labels> rowLabels(String name, int rows) {
        return guarded(file, () -> AnnData.rowLabels(root, name, rows, datasets));
    }

    @Override
    public RowColumn rowColumn(String column, int rows) {
        return guarded(file, () -> Observations.column(root, column, rows, datasets));
    }

    @Override
    public boolean isSparse(String name) {
        return guarded(file, () -> !node(name).isLink() && AnnData.isSparse(node(name)));
    }

    @Override
    public boolean isMatlab(String name) {
        return guarded(file,
                () -> Attributes.has(node(name), MATLAB_CLASS) || Attributes.has(node(name), OCTAVE_VARIABLE));
    }

    @Override
    public void close() {
        root.close();
        source.close();
    }

    private Node node(String name) {
        return Optional.ofNullable(arrays.get(name)).orElseThrow(() -> noSuchArray(file));
    }

    private Hdf5Archive listed() {
        list(root, "", new HashSet<>(Set.of(root.getAddress())));
        return this;
    }

    /** Hard links can form a cycle, so each group is entered once. A link to another file is never followed. */
    private void list(Group group, String prefix, Set<Long> entered) {
        group.getChildren().forEach((name, child) -> {
            Node node = child instanceof SoftLink link && target(link) instanceof Dataset target ? target : child;
            if (node instanceof Group inner && !isArray(inner)) {
                // MATLAB keeps the contents of cells and objects in groups of its own.
                if (!name.matches("#(refs|subsystem)#") && entered.add(inner.getAddress())) {
                    list(Attributes.has(inner, OCTAVE_VARIABLE) ? (Group) inner.getChild("value") : inner,
                            prefix + name + "/", entered);
                }
            } else if (node instanceof Dataset dataset ? !isText(dataset) : node.isLink() || node.isGroup()) {
                arrays.put(prefix + name, node);
            }
        });
    }

    /** What a soft link names, found through groups alone; null if another link is on the way, or nothing is there. */
    private @Nullable Node target(SoftLink link) {
        Node node = link.getTargetPath().startsWith("/") ? root : link.getParent();
        for (String step : link.getTargetPath().split("/", -1)) {
            if (!step.isEmpty()) {
                node = node instanceof Group group ? group.getChildren().get(step) : null;
            }
        }
        return node;
    }

    static boolean isText(Dataset dataset) {
        return dataset.getDataType() instanceof StringData || dataset.getDataType() instanceof VariableLength;
    }

    private static boolean isArray(Group group) {
        return AnnData.isArray(group) || Attributes.has(group, "MATLAB_sparse")
                || (Attributes.has(group, OCTAVE_VARIABLE) && !octaveType(group).equals("scalar struct"));
    }

    private static String octaveType(Group variable) {
        return String.valueOf(variable.getDatasetByPath("type").getData());
    }

    /** MATLAB and Octave write their column-major arrays with the axes reversed. */
    private NumericArray matlab(String name, Node node) {
        Node value = node instanceof Group group && Attributes.has(group, OCTAVE_VARIABLE)
                && octaveType(group).matches("((float|bool|u?int\\d+) )?(matrix|scalar)") ? group.getChild("value")
                : Attributes.text(node, MATLAB_CLASS).matches("double|single|logical|u?int\\d+") ? node : null;
        if (!(value instanceof Dataset dataset) || Attributes.has(node, "MATLAB_empty")
                || Attributes.has(node, "OCTAVE_EMPTY_MATRIX") || Attributes.has(dataset, "OCTAVE_EMPTY_MATRIX")) {
            throw new FileException(file, Tokens.quote(name) + " is empty, or is not a full matrix of real numbers; "
                    + ArrayArchive.matlabAdvice(Attributes.has(node, "MATLAB_sparse") || (node instanceof Group group
                            && Attributes.has(group, OCTAVE_VARIABLE) && octaveType(group).contains("sparse"))));
        }
        NumericArray stored = datasets.load(dataset);
        int axes = stored.shape().length;
        return NumericArray.ofColumnMajor(IntStream.range(0, axes).map(k -> stored.shape()[axes - 1 - k]).toArray(),
                stored.values());
    }

    /** jHDF meets a damaged file with unchecked exceptions of many kinds, or follows a cycle in it without end. */
    private static <T> T guarded(String file, Supplier<T> step) {
        try {
            return step.get();
        } catch (FileException e) {
            throw e;
        } catch (OutOfMemoryError e) {
            // jHDF makes a buffer of whatever length its own records claim. One that is too long fails at once.
            throw new FileException(file, "the HDF5 file is damaged, or needs more memory than Java may use; if h5py"
                    + " reads it, allow more with -Xmx");
        } catch (RuntimeException | StackOverflowError e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new FileException(file, "the HDF5 file is damaged, or uses a feature that is not read ("
                    + Objects.requireNonNullElse(cause.getMessage(), "its structure is broken")
                            .replaceAll("\\p{Cc}", "?")
                    + "); if h5py opens it, save the array with numpy.save");
        }
    }
}
