namespace GlrSensitivity.Estimation;

/// <summary>For working on some of a question's rows.</summary>
internal static class RowExtensions
{
    public static T[] Pick<T>(this T[] all, int[] rows) => Array.ConvertAll(rows, row => all[row]);

    /// <summary>Puts values back in the rows that they were picked for.</summary>
    public static void Put<T>(this T[] all, int[] rows, T[] values)
    {
        foreach ((int row, T value) in rows.Zip(values))
        {
            all[row] = value;
        }
    }
}
