using MathNet.Numerics;

namespace GlrSensitivity.Optimization;

/// <summary>
/// Minimises g·d + d·H⁻¹d / 2 subject to low ≤ Cd ≤ high, where C is the identity with some rows below it. It is the dual
/// method of Goldfarb and Idnani (1983): start from the free minimum, and enforce the worst violated row in turn. The tableau
/// starts as C H Cᵀ, and enforcing or releasing a row is one sweep of it. Math.NET has no solver for linear constraints.
/// </summary>
internal sealed class QuadraticProgram
{
    /// <summary>A row whose pivot has shrunk by this factor is a combination of those enforced.</summary>
    private const double Dependent = 1e-12;

    private const double Negligible = 1e-9;

    private readonly double[][] tableau;
    private readonly double[] lengths;
    private readonly (double Low, double High)[] limits;

    /// <summary>A free row's value, or an enforced row's multiplier.</summary>
    private readonly double[] state;

    /// <summary>1 for a row held at its lower limit, −1 at its upper, and 0 for a free one.</summary>
    private readonly int[] sides;

    private readonly int variables;

    /// <param name="inverseHessian">H, by rows.</param>
    /// <param name="gradient">g.</param>
    /// <param name="rows">The rows of C below the identity.</param>
    /// <param name="limits">For each variable, and then each of those rows.</param>
    /// <param name="tolerance">A violation this small is rounding.</param>
    public QuadraticProgram(double[][] inverseHessian, double[] gradient, double[][] rows, (double Low, double High)[] limits, double tolerance)
    {
        double[] Extended(double[] vector) => [.. vector, .. rows.Select(row => Dense.Dot(row, vector))];
        (variables, this.limits) = (gradient.Length, limits);
        tableau = [.. inverseHessian.Concat(rows.Select(row => Dense.Times(inverseHessian, row))).Select(Extended)];
        lengths = [.. tableau.Select((row, r) => Math.Sqrt(row[r]))];
        state = Extended(Dense.Scaled(-1, Dense.Times(inverseHessian, gradient)));
        sides = new int[state.Length];
        IsSolved = Solve(tolerance + (100 * Precision.DoublePrecision * Dense.Largest(state)));
    }

    public bool IsSolved { get; }

    /// <summary>If it is not solved, rows that contradict each other.</summary>
    public int[] Conflict { get; private set; } = [];

    /// <summary>d.</summary>
    public double[] Step => [.. Enumerable.Range(0, variables).Select(Value)];

    /// <summary>λ·Cd.</summary>
    public double Pressure => Enumerable.Range(0, state.Length).Sum(row => Multiplier(row) * Value(row));

    /// <summary>A row of Cd.</summary>
    public double Value(int row) => sides[row] switch
    {
        0 => state[row],
        > 0 => limits[row].Low,
        _ => limits[row].High,
    };

    public bool IsEnforced(int row) => sides[row] != 0;

    /// <summary>λ in H⁻¹d + g = Cᵀλ.</summary>
    public double Multiplier(int row) => IsEnforced(row) ? state[row] : 0;

    private double Violation(int row) => IsEnforced(row) ? 0 : Math.Max(limits[row].Low - state[row], state[row] - limits[row].High);

    private bool Solve(double tolerance)
    {
        // In exact arithmetic no set of rows recurs. The count guards against rounding.
        for (int turn = 0; turn < 20 * state.Length; turn++)
        {
            int[] violated = [.. Enumerable.Range(0, state.Length).Where(row => Violation(row) > tolerance)];
            if (violated.Length == 0)
            {
                return Array.TrueForAll(state, double.IsFinite);
            }

            if (!Enforce(violated.MaxBy(row => Violation(row) / lengths[row])))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>Raises a row's multiplier until the row holds, releasing each other row whose multiplier falls to zero.</summary>
    private bool Enforce(int row)
    {
        int side = state[row] < limits[row].Low ? 1 : -1;
        double multiplier = 0;
        bool Involves(int other) => IsEnforced(other) && Math.Abs(tableau[other][row]) * lengths[other] > Negligible * lengths[row];
        while (true)
        {
            double pivot = tableau[row][row];
            (double length, int blocker) = (pivot > Dependent * lengths[row] * lengths[row] ? Violation(row) / pivot : double.PositiveInfinity, row);
            for (int other = 0; other < state.Length; other++)
            {
                double fall = -sides[other] * side * tableau[other][row];
                if (fall > 0 && Involves(other) && Math.Abs(state[other]) / fall < length)
                {
                    (length, blocker) = (Math.Abs(state[other]) / fall, other);
                }
            }

            if (!double.IsFinite(length))
            {
                Conflict = [.. Enumerable.Range(0, state.Length).Where(other => other == row || Involves(other))];
                return false;
            }

            multiplier += side * length;
            for (int other = 0; other < state.Length; other++)
            {
                state[other] += side * length * tableau[other][row];
            }

            Sweep(blocker);
            (state[blocker], sides[blocker]) = blocker == row ? (multiplier, side) : (Value(blocker), 0);
            if (blocker == row)
            {
                return true;
            }
        }
    }

    /// <summary>Exchanges the roles of a row's value and its multiplier. It is its own inverse.</summary>
    private void Sweep(int row)
    {
        double pivot = tableau[row][row];
        tableau[row][row] = -1;
        double[] solved = tableau[row] = Dense.Scaled(-1 / pivot, tableau[row]);
        foreach (double[] other in tableau)
        {
            if (other != solved && other[row] is not 0 and var factor)
            {
                other[row] = 0;
                Dense.AddTo(other, factor, solved);
            }
        }
    }
}
