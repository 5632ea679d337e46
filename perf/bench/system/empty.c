/* The cost of starting and ending a run. */
int main(void)
{
    return 0;
}
