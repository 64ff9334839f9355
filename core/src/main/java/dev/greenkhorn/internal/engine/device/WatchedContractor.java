package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.contract.TablesLostException;
import java.util.List;
import java.util.function.Consumer;

/**
 * The contractor of a {@link FailOver}'s engine. A fault takes the tables with it, so the call cannot be made again.
 *
 * @param replace replaces the engine after a fault, or throws if there is to be no other
 */
record WatchedContractor(Contractor watched, Consumer<DeviceUnavailableException> replace) implements Contractor {
    @Override
    public String name() {
        return watched.name();
    }

    @Override
    public int rows() {
        return watched.rows();
    }

    @Override
    public void run(int rows, List<Operation> operations) {
        try {
            watched.run(rows, operations);
        } catch (DeviceUnavailableException fault) {
            try {
                watched.close();
            } catch (DeviceUnavailableException another) {
                fault.addSuppressed(another);
            }
            replace.accept(fault);
            throw new TablesLostException(fault);
        }
    }

    @Override
    public void close() {
        watched.close();
    }
}
