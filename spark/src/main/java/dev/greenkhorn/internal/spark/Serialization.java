package dev.greenkhorn.internal.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;

/** Everything travels as bytes, since a cluster may have chosen Kryo, which cannot write a record. */
final class Serialization {
    /** By the identity of the bytes, and for as long as Spark keeps them. */
    private static final Map<byte[], Object> READ = Collections.synchronizedMap(new WeakHashMap<>());

    private Serialization() {}

    static byte[] of(Serializable value) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Reads a broadcast of something immutable, so that the tasks of an executor share one copy. */
    static <T> T readOnce(byte[] bytes, Class<T> type) {
        return type.cast(READ.computeIfAbsent(bytes, key -> read(key, type)));
    }

    /** Only for bytes that {@link #of} wrote in this application. */
    static <T> T read(byte[] bytes, Class<T> type) {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
            return type.cast(in.readObject());
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalStateException("the driver and the executors need the same Greenkhorn", e);
        }
    }
}
