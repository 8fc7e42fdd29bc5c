using System.Runtime.CompilerServices;
using static GlrSensitivity.Kernels.ShapeFunction;

namespace GlrSensitivity.Kernels;

/// <summary>
/// A <see cref="ShapeFunction"/> at fixed shapes, tabulated once in the variables of <see cref="ShapeCurves"/>. What the
/// table does not cover goes to <see cref="ShapeFunctions"/>. Immutable, and safe to share between threads.
/// </summary>
internal sealed unsafe class ShapeTable
{
    private const int Chunk = 256;

    private readonly ShapeFunction _function;
    private readonly double _a;
    private readonly double _b;
    private readonly PiecewisePolynomial? _curve;

    private ShapeTable(ShapeFunction function, double a, double b, PiecewisePolynomial? curve) =>
        (_function, _a, _b, _curve) = (function, a, b, curve);

    public int Bytes => _curve?.Bytes ?? 0;

    public static ShapeTable Create(ShapeFunction f, double a, double b)
    {
        Curve? curve = ShapeFunctions.AreValid(f, a, b) ? ShapeCurves.Create(f, a, b) : null;
        return new(f, a, b, curve is { Knots.Length: > 1 } ? new PiecewisePolynomial(curve) : null);
    }

    /// <summary>Takes columns on the terms of <see cref="Columns"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Evaluate(Operand x, double* result, int count)
    {
        double* variable = stackalloc double[Chunk], values = stackalloc double[Chunk];
        for (int start = 0; start < count; start += Chunk)
        {
            Operand part = x.From(start);
            int length = Math.Min(Chunk, count - start);
            if (_curve is null)
            {
                new Span<double>(values, length).Fill(double.NaN);
            }
            else
            {
                ToVariable(part, variable, length);
                _curve.Evaluate(variable, values, length);
                FromCurve(part, variable, values, length);
            }

            FillGaps(part, values, length);
            Columns.Copy(new Operand(values, 1), result + start, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToVariable(Operand x, double* variable, int count)
    {
        var column = new Operand(variable, 1);
        switch (_function)
        {
            case GammaCdf or GammaUpperCdf or GammaCdfByShape:
                ScaledLog(x, 1 / _a, variable, count);
                break;
            case BetaCdf or BetaCdfByA or BetaCdfByB:
                Columns.Map<OddsOperator>(x, variable, count);
                ScaledLog(column, _b / _a, variable, count);
                break;
            case StudentCdf or StudentCdfByFreedom:
                Columns.Map<LogOnePlusSizeOperator>(x, variable, count);
                break;
            case StudentQuantile or StudentQuantileByFreedom:
                Columns.NormalQuantile(x, variable, count);
                Columns.Abs(column, variable, count);
                break;
            default:
                Columns.NormalQuantile(x, variable, count);
                break;
        }
    }

    /// <summary>Turns the curve's values into the function's, in place. May overwrite the variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FromCurve(Operand x, double* variable, double* values, int count)
    {
        Operand column = new(values, 1), factor = new(variable, 1);
        switch (_function)
        {
            case GammaCdf or GammaUpperCdf or BetaCdf:
                Columns.NormalCdf(column, values, count);
                break;
            case StudentCdf:
                Columns.Map<WithSignOperator>(column, x, values, count);
                Columns.NormalCdf(column, values, count);
                break;
            case BetaQuantile:
                Columns.Map<LogisticOperator>(column, values, count);
                break;
            case StudentCdfByFreedom:
                Columns.Map<SaturateOperator>(x, variable, count);
                Columns.Exp(column, values, count);
                Columns.Multiply(column, factor, values, count);
                break;
            case StudentQuantile or StudentQuantileByFreedom:
                Columns.Map<SignedScoreOperator>(factor, x, variable, count);
                Columns.Exp(column, values, count);
                Columns.Multiply(column, factor, values, count);
                break;
            default:
                Columns.Exp(column, values, count);
                break;
        }

        if (_function is GammaCdfByShape or BetaCdfByA or BetaQuantileByB or StudentQuantileByFreedom)
        {
            Columns.Negate(column, values, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillGaps(Operand x, double* values, int count)
    {
        // A sum finds a NaN faster than a search does.
        double* sums = stackalloc double[8];
        new Span<double>(sums, 8).Clear();
        Columns.Accumulate(new Operand(values, 1), sums, count);
        for (int lane = 0; lane < 8; lane++)
        {
            for (int i = lane; double.IsNaN(sums[lane]) && i < count; i += 8)
            {
                if (double.IsNaN(values[i]))
                {
                    values[i] = ShapeFunctions.Evaluate(_function, x[i], _a, _b);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScaledLog(Operand x, double scale, double* result, int count)
    {
        double* constant = stackalloc double[8];
        new Span<double>(constant, 8).Fill(scale);
        Columns.Multiply(x, new Operand(constant, 0), result, count);
        Columns.LogClamped(new Operand(result, 1), result, count);
    }
}
