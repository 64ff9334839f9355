package dev.greenkhorn.internal.engine.contract;

/** One thing that a {@link Contractor} does. Below, X is an {@link Operand}, and a and b are an edge's weights. */
public sealed interface Operation {
    /** Calls the method for this kind of operation. */
    void accept(Visitor visitor);

    /** Has a method for each kind, so that no contractor can overlook a new one. */
    interface Visitor {
        void write(Write operation);

        void read(Read operation);

        void contract(Contract operation);

        void multiply(Multiply operation);

        void sumRows(SumRows operation);

        void sumColumns(SumColumns operation);

        void sumCosts(SumCosts operation);
    }

    /** Copies the host's rows to a table. */
    record Write(double[][] values, int table) implements Operation {
        @Override
        public void accept(Visitor visitor) {
            visitor.write(this);
        }
    }

    /** Copies X to the host's rows. */
    record Read(Operand source, double[][] into) implements Operation {
        @Override
        public void accept(Visitor visitor) {
            visitor.read(this);
        }
    }

    /**
     * Sets entry (i, j) of a table to log Σ_k a_k·exp(X_ik − C_kj/η).
     *
     * @param side the side of the edge that j runs over; k runs over the other
     * @param table not one of the operand's
     */
    record Contract(Operand left, int edge, int side, double eta, int table) implements Operation {
        @Override
        public void accept(Visitor visitor) {
            visitor.contract(this);
        }
    }

    /**
     * A batch of products of one operand by another, which is how a junction tree sums some marginals out. It sets
     * entry (i, j) of a table to log Σ_k exp(X_ik + Y_lk), where l = b·J + j. Here J is the table's number of columns,
     * and b = ⌊i/I⌋ is the batch of row i. So X has I rows for each batch, Y has J, and both have a column for each k.
     *
     * @param right Y, which has only views and terms. Its rows are not limited by the run's.
     * @param batchRows I, which divides the rows of the run
     * @param table not one of the operands'
     */
    record Multiply(Operand left, Operand right, int batchRows, int table) implements Operation {
        @Override
        public void accept(Visitor visitor) {
            visitor.multiply(this);
        }
    }

    /** Sets into[i] to log Σ_j exp X_ij. */
    record SumRows(Operand source, double[] into) implements Operation {
        @Override
        public void accept(Visitor visitor) {
            visitor.sumRows(this);
        }
    }

    /** Sets into[j] to log(exp into[j] + Σ_i exp X_ij), so that it gathers the sums of several blocks of rows. */
    record SumColumns(Operand source, double[] into) implements Operation {
        @Override
        public void accept(Visitor visitor) {
            visitor.sumColumns(this);
        }
    }

    /** Adds Σ_kj a_k·b_j·C_kj·exp(X_ik + Y_ij − C_kj/η) to into[i], which is no logarithm. X is on side 0, Y on 1. */
    record SumCosts(Operand first, Operand second, int edge, double eta, double[] into) implements Operation {
        @Override
        public void accept(Visitor visitor) {
            visitor.sumCosts(this);
        }
    }
}
