package dev.greenkhorn.internal.formats.output;

import dev.greenkhorn.files.FileException;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** A folder of results. No file is replaced until all are written, so a full disk leaves earlier output whole. */
public final class OutputFolder implements AutoCloseable {
    /** The text of one file. */
    public interface Content {
        /** Writes it all. */
        void writeTo(Writer out) throws IOException;
    }

    /** The bytes of one file. */
    public interface Bytes {
        /** Writes them all, and leaves the stream open. */
        void writeTo(OutputStream out) throws IOException;
    }

    private static final int FORMAT_VERSION = 1;

    private final Path folder;
    private final List<String> staged = new ArrayList<>();

    private OutputFolder(Path folder) {
        this.folder = folder;
    }

    /** Makes the folder if need be, and proves that it can be written to. */
    public static OutputFolder open(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Files.delete(Files.createTempFile(folder, ".greenkhorn", ".tmp"));
        } catch (IOException e) {
            throw new FileException(folder.toString(), "cannot be used as the output folder", e);
        }
        return new OutputFolder(folder);
    }

    /** Writes a text file under a temporary name. */
    public void stage(String name, Content content) {
        stageBytes(name, bytes -> {
            Writer out = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.UTF_8));
            content.writeTo(out);
            out.flush();
        });
    }

    /** Writes a file under a temporary name. */
    public void stageBytes(String name, Bytes content) {
        staged.add(name);
        try (FileChannel channel = FileChannel.open(temporary(name), StandardOpenOption.CREATE,
                        StandardOpenOption.TRUNCATE_EXISTING, StandardOpenOption.WRITE);
                OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel))) {
            content.writeTo(out);
            out.flush();
            channel.force(true);
        } catch (IOException e) {
            throw new FileException(folder.resolve(name).toString(), "cannot be written", e);
        }
    }

    /** Stages result.json. It comes last, and lists the other files, as the folder may hold an earlier run's too. */
    public void stageResult(Json.Fields fields) {
        String[] names = staged.toArray(String[]::new);
        stage("result.json", text -> text.write(Json.object(object -> {
            object.writeNumberField("format_version", FORMAT_VERSION);
            fields.writeTo(object);
            object.writeFieldName("files");
            object.writeArray(names, 0, names.length);
        }) + "\n"));
    }

    /** Gives each staged file its name, atomically and in the order of staging, and returns the names. */
    public List<String> commit() {
        List<String> names = List.copyOf(staged);
        for (String name : staged) {
            try {
                Files.move(temporary(name), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
            } catch (IOException e) {
                throw new FileException(folder.resolve(name).toString(), "cannot be replaced", e);
            }
        }
        staged.clear();
        return names;
    }

    /** Removes the files that were staged but not committed. */
    @Override
    public void close() {
        for (String name : staged) {
            try {
                Files.deleteIfExists(temporary(name));
            } catch (IOException e) {
                throw new FileException(temporary(name).toString(), "cannot be removed", e);
            }
        }
    }

    private Path temporary(String name) {
        return folder.resolve("." + name + "." + ProcessHandle.current().pid() + ".tmp");
    }
}
