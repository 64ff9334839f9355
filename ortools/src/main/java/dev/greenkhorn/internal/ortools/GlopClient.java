package dev.greenkhorn.internal.ortools;

import dev.greenkhorn.internal.engine.ChildJvm;
import dev.greenkhorn.internal.solver.columns.LinearProgram;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A linear program that a {@link GlopServer} solves in a child process. If that process ends, every solve fails. */
final class GlopClient implements LinearProgram {
    private static final long POLL_NANOS = 200_000;
    /** The JVM's own messages must stay out of the replies. */
    private static final List<String> FLAGS = List.of("-Xlog:disable", "-XX:+DisplayVMOutputToStderr");
    /** One process is kept for the next program, since it takes a second or more to start. It ends with this JVM. */
    private static final AtomicReference<@Nullable Process> IDLE = new AtomicReference<>();

    private final Process server;
    private final DataOutputStream out;
    private final DataInputStream in;

    GlopClient(double[] rightHandSide) throws IOException {
        Process kept = IDLE.getAndSet(null);
        server = kept != null && kept.isAlive() ? kept
                : ChildJvm.builder(GlopServer.class, FLAGS).redirectError(ProcessBuilder.Redirect.DISCARD).start();
        out = new DataOutputStream(server.getOutputStream());
        in = new DataInputStream(server.getInputStream());
        GlopServer.write(out, rightHandSide);
        out.flush();
        in.readBoolean();
    }

    @Override
    public void setColumn(int column, int[] rows, double coefficient) {
        try {
            out.writeByte(GlopServer.SET_COLUMN);
            out.writeInt(column);
            GlopServer.write(out, Arrays.stream(rows).asDoubleStream().toArray());
            out.writeDouble(coefficient);
        } catch (IOException ended) {
            server.destroy();
        }
    }

    @Override
    public Optional<Vertex> solve(double[] costs, BooleanSupplier stopped) {
        try {
            out.writeByte(GlopServer.SOLVE);
            GlopServer.write(out, costs);
            out.flush();
            while (in.available() == 0 && server.isAlive()) {
                if (stopped.getAsBoolean()) {
                    out.writeByte(GlopServer.STOP);
                    out.flush();
                    break;
                }
                LockSupport.parkNanos(POLL_NANOS);
            }
            return in.readBoolean() ? Optional.of(new Vertex(GlopServer.read(in), GlopServer.read(in)))
                    : Optional.empty();
        } catch (IOException ended) {
            server.destroy();
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        try {
            out.writeByte(GlopServer.CLOSE);
            out.flush();
            if (!IDLE.compareAndSet(null, server)) {
                out.close();
            }
        } catch (IOException ended) {
            server.destroy();
        }
    }
}
