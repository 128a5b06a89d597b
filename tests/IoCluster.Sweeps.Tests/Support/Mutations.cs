namespace IoCluster.Sweeps.Tests.Support;

/// <summary>
/// Seeded damage for the fuzz tests. Items are dropped, repeated, replaced and inserted, or the end is cut off.
/// </summary>
internal static class Mutations
{
    private static readonly string[] Snippets =
    [
        "..", ":", ",", ";", "-", "e", "E", "e999", "e-999", "e99999999999", "0", "9", ".",
        " ", "\t", "\n", "\r", "\"", "'", "#", "=", "[", "]", "{",
        "log:", "lin:", "1e308", "5e-324", "NaN", "inf",
        "−", "γ", "\0", "\uFEFF", "\uD800", "٣", "99999999999999999999",
    ];

    public static string Of(string text, Random random) =>
        new(Of([.. text], random, () => [.. Snippets[random.Next(Snippets.Length)]]));

    public static byte[] Of(byte[] bytes, Random random) => Of(bytes, random, () =>
        random.Next(3) == 0 ? [(byte)random.Next(0xC4, 0xE0), 0x7F, 0xFF, 0xFF, 0xFF] : [(byte)random.Next(256)]);

    private static T[] Of<T>(T[] items, Random random, Func<T[]> snippet)
    {
        for (int left = random.Next(1, 4); left > 0; left--)
        {
            int start = random.Next(items.Length + 1);
            int end = Math.Min(items.Length, start + random.Next(4));
            items = random.Next(12) switch
            {
                0 => items[..start],
                1 or 2 => [.. items[..start], .. items[end..]],
                3 => [.. items[..end], .. items[start..]],
                _ => [.. items[..start], .. snippet(), .. items[(random.Next(2) == 0 ? start : end)..]],
            };
        }

        return items;
    }
}
