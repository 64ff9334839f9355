package dev.greenkhorn.internal.ortools;

import dev.greenkhorn.internal.solver.columns.LinearProgram;
import dev.greenkhorn.internal.solver.columns.LinearProgram.Vertex;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;

/** Solves one linear program after another for a {@link GlopClient}, until its standard input ends. */
final class GlopServer {
    /** The requests after a program's right-hand side. Any byte that arrives during a solve stops it. */
    static final int SET_COLUMN = 0;
    static final int SOLVE = 1;
    static final int STOP = 2;
    static final int CLOSE = 3;

    private final DataInputStream in = new DataInputStream(System.in);
    private final DataOutputStream out =
            new DataOutputStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
    private final Optional<ProcessHandle> parent = ProcessHandle.current().parent();

    private GlopServer() {}

    public static void main(String[] arguments) throws IOException {
        System.setOut(System.err);
        GlopServer server = new GlopServer();
        try {
            while (true) {
                server.serve();
            }
        } catch (EOFException parentEnded) {
            System.exit(0);
        }
    }

    private void serve() throws IOException {
        try (LinearProgram program = GlopProvider.openHere(read(in))) {
            out.writeBoolean(true);
            out.flush();
            for (int request = in.readByte(); request != CLOSE; request = in.readByte()) {
                if (request == SET_COLUMN) {
                    program.setColumn(in.readInt(), Arrays.stream(read(in)).mapToInt(row -> (int) row).toArray(),
                            in.readDouble());
                } else if (request == SOLVE) {
                    reply(program.solve(read(in), this::isStopped));
                }
            }
        }
    }

    private void reply(Optional<Vertex> vertex) throws IOException {
        out.writeBoolean(vertex.isPresent());
        if (vertex.isPresent()) {
            write(out, vertex.get().values());
            write(out, vertex.get().duals());
        }
        out.flush();
    }

    private boolean isStopped() {
        try {
            return in.available() > 0 || !parent.map(ProcessHandle::isAlive).orElse(true);
        } catch (IOException closed) {
            return true;
        }
    }

    static void write(DataOutputStream to, double[] values) throws IOException {
        to.writeInt(values.length);
        for (double value : values) {
            to.writeDouble(value);
        }
    }

    static double[] read(DataInputStream from) throws IOException {
        double[] values = new double[from.readInt()];
        for (int e = 0; e < values.length; e++) {
            values[e] = from.readDouble();
        }
        return values;
    }
}
